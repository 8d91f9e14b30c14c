# The anchors of each page that a release published. Add to this list, and never remove from it.
_modules/index: ""
_modules/restock/_numerics/geometric_sum: ""
_modules/restock/cost:
  cycle_cost average_cost slope_terms cost_slope
_modules/restock/dates:
  read_dates
_modules/restock/equilibrium:
  stationary availability delivery_rate
_modules/restock/errors:
  Refusal
_modules/restock/exercises:
  check
_modules/restock/interval:
  stays_above
_modules/restock/law:
  Law Law.cdf Law.sf Law.pdf Law.pmf Law.atoms Law.ppf Law.isf Law.median Law.interval Law.rvs
  Law.mean Law.std Law.var Law.support
_modules/restock/model:
  Model Model.visits_during Costs
_modules/restock/passage:
  delivery_count delivery_amount first_passage stockout_tail
_modules/restock/patterns:
  waiting_cost
_modules/restock/plotting/_costs: ""
_modules/restock/plotting/_dates: ""
_modules/restock/plotting/_picture:
  show slider
_modules/restock/plotting/_samples:
  overlay draw_path
_modules/restock/plotting/_style:
  ink figure guide star
_modules/restock/plotting/_text: ""
_modules/restock/plotting: ""
_modules/restock/policy:
  optimal_case optimal_policy optimal_threshold
_modules/restock/printing:
  plain money euros percent_above compare estimate or_say_why
_modules/restock/sampling:
  sample sample_costs time_grid side_by_side trace
_modules/restock/simulation:
  simulate replay Paths Paths.level Paths.first_passage Paths.delivery_count Paths.first_delivery
  Paths.deliveries_by Paths.minimum Paths.average_cost Paths.deliveries Paths.visits
_modules/restock/special:
  lower_lambert_w
_modules/restock/tail:
  with_tail
_modules/restock/transient:
  waiting_probability renewal_density level
chapters/1-model:
  the-model the-rule figure-sample-path the-rule-as-code a-path-is-a-chain-of-cycles result-1a
  figure-cycle-length from-one-path-to-many figure-many-paths only-two-numbers-matter result-1b
  what-to-take-away exercises exercise-1-1-be-the-tank exercise-1-2-wasted-journeys
  exercise-1-3-a-simulator-of-your-own exercise-1-4-more-visits-or-a-bigger-tank
chapters/10-any-visits:
  any-pattern-of-visits the-cost-of-waiting figure-waiting-cost result-10a
  the-cost-is-an-average-of-h result-10b the-rule figure-waiting-crosses-cost theorem-10-1
  the-paper-s-theorem-as-a-special-case figure-exact-cost-by-pattern the-best-of-all-rules
  theorem-10-2 how-long-must-the-log-be figure-log-length a-log-with-a-tail result-10c your-own-log
  figure-log-gaps figure-own-cost higher-stakes-and-a-target what-a-replay-catches
  figure-replayed-rounds what-to-take-away exercises exercise-10-1-two-kinds-of-gap
  exercise-10-2-demand-in-whole-units exercise-10-3-the-driver-s-average
  exercise-10-4-a-log-with-two-seasons
chapters/2-level:
  the-stock-at-a-given-time the-law-in-one-picture figure-level-map an-equation-for-the-law
  equation-2-1 the-chance-of-being-low lemma-2-1 result-2a figure-ringing the-whole-law result-2b
  result-2c figure-level-cdf figure-level-law what-to-take-away exercises
  exercise-2-1-the-first-stock-outs exercise-2-2-code-the-sum exercise-2-3-why-does-it-ring
  exercise-2-4-does-it-matter-how-low
chapters/3-stockout:
  the-first-stock-out figure-first-stockout each-cycle-is-a-race result-3a result-3b
  figure-delivery-count figure-delivery-amount the-law-of-the-first-stock-out result-3c
  figure-stockout-law the-mean result-3d figure-stockout-mean the-tail-optional result-3e
  figure-stockout-tail what-to-take-away exercises exercise-3-1-two-values-by-hand
  exercise-3-2-the-mean-by-another-road exercise-3-3-a-colleague-s-estimate exercise-3-4-safe-spells
chapters/4-interval:
  staying-above-a-level figure-interval-paths a-reserve-at-or-above-the-threshold result-4a
  a-reserve-below-the-threshold result-4b from-a-start-at-or-above-the-threshold result-4c
  from-a-start-below-the-threshold result-4d figure-passage-by-start
  the-chance-for-the-whole-interval figure-interval-by-level figure-interval-by-window
  what-to-take-away exercises exercise-4-1-the-mean-from-a-low-start
  exercise-4-2-find-the-error-in-the-paper exercise-4-3-a-promise-of-97
  exercise-4-4-fifteen-days-far-ahead
chapters/5-long-run:
  the-long-run figure-stationary-law a-tool-the-key-renewal-theorem the-stationary-law equation-5-1
  equation-5-2 equation-5-3 result-5a result-5b how-long-is-the-long-run figure-settling
  what-the-threshold-does figure-stationary-by-threshold figure-trade-off what-to-take-away
  exercises exercise-5-1-what-the-deliverer-finds exercise-5-2-what-goes-down-must-come-up
  exercise-5-3-the-driver-s-logbook exercise-5-4-a-target-out-of-reach
chapters/6-optimum:
  the-best-threshold figure-cost-curve the-cost-of-a-cycle result-6a the-cost-per-unit-of-time
  result-6b the-slope result-6c figure-slope-terms the-theorem theorem-6-1 figure-cost-cases
  figure-case-map a-formula-for-the-best-threshold result-6d what-to-take-away exercises
  exercise-6-1-the-price-behind-a-habit exercise-6-2-why-does-the-curve-go-flat
  exercise-6-3-cycles-not-paths exercise-6-4-the-least-cost
chapters/7-deliveries:
  paying-for-deliveries figure-delivery-fee a-fee-for-each-delivery theorem-7-1
  choosing-the-capacity-too theorem-7-2 figure-order-quantity a-service-target result-7a result-7b
  figure-cost-of-availability what-to-take-away exercises
  exercise-7-1-when-to-wait-until-it-is-empty exercise-7-2-the-price-of-another-nine
  exercise-7-3-the-cost-of-ignoring-the-fee exercise-7-4-what-a-contract-says-about-its-author
chapters/8-village:
  a-village-water-tank the-recommendation figure-village-choice if-the-inputs-are-wrong
  figure-misjudging if-the-visits-are-not-poisson figure-visit-patterns figure-cost-by-pattern
  what-to-take-away exercises exercise-8-1-from-a-logbook-to-a-threshold
  exercise-8-2-a-tanker-on-a-timetable exercise-8-3-the-risk-under-bursts
  exercise-8-4-what-is-a-timetable-worth
chapters/9-elsewhere:
  the-same-model-elsewhere a-particle-counter-with-dead-time figure-dead-time
  the-largest-gap-in-a-poisson-process figure-maximum-gap ordering-from-an-unreliable-supplier
chapters/bibliography:
  bibliography the-paper works-that-the-paper-cites related-work sources-of-outside-values
  tools-and-ideas
chapters/corrections:
  corrections an-error-passage-from-below-the-threshold figure-printed-passage
  a-caveat-the-clock-of-lemma-2-1 a-caveat-the-derivatives-in-2-1
  unreadable-in-our-copy-a-bar-in-section-4
chapters/explorer:
  explorer the-settings things-to-try
chapters/gallery:
  gallery when-should-a-passing-deliverer-refill-your-stock figure-the-model the-model
  figure-sample-path figure-cycle-length figure-many-paths the-stock-at-a-given-time
  figure-level-map figure-ringing figure-level-cdf figure-level-law the-first-stock-out
  figure-first-stockout figure-delivery-count figure-delivery-amount figure-stockout-law
  figure-stockout-mean figure-stockout-tail staying-above-a-level figure-interval-paths
  figure-passage-by-start figure-interval-by-level figure-interval-by-window the-long-run
  figure-stationary-law figure-settling figure-stationary-by-threshold figure-trade-off
  the-best-threshold figure-cost-curve figure-slope-terms figure-cost-cases figure-case-map
  corrections figure-printed-passage paying-for-deliveries figure-delivery-fee figure-order-quantity
  figure-cost-of-availability a-village-water-tank figure-village-choice figure-misjudging
  figure-visit-patterns figure-cost-by-pattern the-same-model-elsewhere figure-dead-time
  figure-maximum-gap any-pattern-of-visits figure-waiting-cost figure-waiting-crosses-cost
  figure-exact-cost-by-pattern figure-log-length figure-log-gaps figure-own-cost
  figure-replayed-rounds how-the-numbers-are-computed figure-naive-formula redrawing-the-figures
  your-own-style the-csv-files
chapters/index:
  when-should-a-passing-deliverer-refill-your-stock figure-the-model
chapters/numerics:
  how-the-numbers-are-computed where-a-textbook-formula-fails figure-naive-formula the-methods
  range-and-limits speed
chapters/reference:
  library-reference the-model restock.Model restock.Model.symbols restock.Model.drain_time
  restock.Model.mean_cycle restock.Model.visits_during restock.Costs restock.Refusal laws
  restock.Law restock.Law.shape restock.Law.cdf restock.Law.sf restock.Law.pdf restock.Law.pmf
  restock.Law.atoms restock.Law.ppf restock.Law.isf restock.Law.median restock.Law.interval
  restock.Law.rvs restock.Law.mean restock.Law.std restock.Law.var restock.Law.support
  the-stock-at-a-given-time restock.level restock.waiting_probability restock.renewal_density
  passage-times restock.first_passage restock.delivery_count restock.delivery_amount
  restock.stockout_tail restock.stays_above the-long-run restock.stationary restock.availability
  restock.delivery_rate costs-and-the-best-policy restock.average_cost restock.cycle_cost
  restock.cost_slope restock.slope_terms restock.optimal_case restock.optimal_policy
  any-pattern-of-visits restock.optimal_threshold restock.waiting_cost restock.with_tail
  restock.read_dates simulation restock.simulate restock.replay restock.Paths restock.Paths.level
  restock.Paths.first_passage restock.Paths.delivery_count restock.Paths.first_delivery
  restock.Paths.deliveries_by restock.Paths.minimum restock.Paths.average_cost
  restock.Paths.deliveries restock.Paths.visits figures-and-exercises module-restock.printing
  restock.printing.plain restock.printing.money restock.printing.euros
  restock.printing.percent_above restock.printing.compare restock.printing.estimate
  restock.printing.or_say_why module-restock.sampling restock.sampling.sample
  restock.sampling.sample_costs restock.sampling.time_grid restock.sampling.side_by_side
  restock.sampling.trace module-restock.special restock.special.lower_lambert_w
  module-restock.plotting restock.plotting.draw_path restock.plotting.figure restock.plotting.guide
  restock.plotting.ink restock.plotting.overlay restock.plotting.show restock.plotting.slider
  restock.plotting.star restock.exercises.check restock.plotting.compare restock.plotting.estimate
  restock.plotting.euros restock.plotting.lower_lambert_w restock.plotting.or_say_why
  restock.plotting.percent_above restock.plotting.plain restock.plotting.read_dates
  restock.plotting.sample restock.plotting.sample_costs restock.plotting.side_by_side
  restock.plotting.time_grid restock.plotting.trace
chapters/results:
  table-of-results the-paper-s-results our-additions notation
chapters/teaching:
  teaching-with-this-book make-a-course hand-out collect-and-mark mark-the-written-answers
  upload-marks-and-feedback what-the-variants-stop changing-the-homework practice-exercises
genindex: ""
index: ""
py-modindex: ""
search: ""
