# Anchors that a published version of the site had, and where they lead now.
# When you reword a heading, add a line `old-anchor: new-anchor` under its page, so that old links
# still reach it. The build (tools/site/addresses.py) fails if the new anchor is not on that page.

chapters/1-model:
  the-rule: the-policy
  the-rule-as-code: the-policy-as-code
  a-path-is-a-chain-of-cycles: a-path-is-a-sequence-of-cycles
  exercise-1-1-be-the-tank: exercise-1-1-the-stock-by-hand
  exercise-1-2-wasted-journeys: exercise-1-2-idle-visits

chapters/10-any-visits:
  the-rule: the-optimal-threshold
  the-best-of-all-rules: the-best-of-all-policies
  figure-log-gaps: your-own-log
  figure-own-cost: your-own-log
  higher-stakes-and-a-target: your-own-log
  what-a-replay-catches: checking-independence-with-a-replay

chapters/2-level:
  the-law-in-one-picture: the-distribution-in-one-picture
  an-equation-for-the-law: an-equation-for-the-distribution
  the-chance-of-being-low: the-probability-that-the-stock-is-low
  the-whole-law: the-whole-distribution
  exercise-2-2-code-the-sum: exercise-2-2-implement-the-sum
  exercise-2-3-why-does-it-ring: exercise-2-3-why-does-the-probability-oscillate
  exercise-2-4-does-it-matter-how-low: exercise-2-4-does-it-matter-how-low-the-stock-is

chapters/3-stockout:
  each-cycle-is-a-race: the-deliveries-before-the-first-stock-out
  the-law-of-the-first-stock-out: the-distribution-of-the-first-stock-out-time
  exercise-3-2-the-mean-by-another-road: exercise-3-2-another-derivation-of-the-mean
  exercise-3-4-safe-spells: exercise-3-4-when-can-the-first-stock-out-occur

chapters/4-interval:
  the-chance-for-the-whole-interval: the-probability-for-the-whole-interval
  exercise-4-1-the-mean-from-a-low-start: exercise-4-1-the-mean-passage-time-from-a-low-start
  exercise-4-3-a-promise-of-97: exercise-4-3-what-does-97-availability-mean
  exercise-4-4-fifteen-days-far-ahead: exercise-4-4-fifteen-days-in-the-distant-future

chapters/5-long-run:
  the-stationary-law: the-stationary-distribution
  exercise-5-1-what-the-deliverer-finds: exercise-5-1-the-stock-just-before-a-delivery
  exercise-5-2-what-goes-down-must-come-up: exercise-5-2-level-crossings
  exercise-5-4-a-target-out-of-reach: exercise-5-4-a-service-target-that-cannot-be-met

chapters/6-optimum:
  the-best-threshold: the-optimal-threshold
  a-formula-for-the-best-threshold: a-formula-for-the-optimal-threshold
  exercise-6-1-the-price-behind-a-habit: exercise-6-1-the-implied-shortage-cost
  exercise-6-2-why-does-the-curve-go-flat: exercise-6-2-why-is-the-cost-curve-flat-at-the-capacity
  exercise-6-3-cycles-not-paths: exercise-6-3-estimating-the-cost-from-cycles
  exercise-6-4-the-least-cost: exercise-6-4-the-minimum-cost

chapters/7-deliveries:
  a-fee-for-each-delivery: a-cost-for-each-delivery
  exercise-7-1-when-to-wait-until-it-is-empty: exercise-7-1-when-to-wait-until-the-stock-is-empty
  exercise-7-2-the-price-of-another-nine: exercise-7-2-the-cost-of-a-higher-service-level
  exercise-7-3-the-cost-of-ignoring-the-fee: exercise-7-3-ignoring-the-delivery-cost
  exercise-7-4-what-a-contract-says-about-its-author: exercise-7-4-the-shortage-cost-that-a-target-implies

chapters/8-village:
  exercise-8-1-from-a-logbook-to-a-threshold: exercise-8-1-from-a-log-to-a-threshold
  exercise-8-3-the-risk-under-bursts: exercise-8-3-the-risk-with-bursty-visits

chapters/corrections:
  a-caveat-the-clock-of-lemma-2-1: a-caveat-the-time-origin-in-lemma-2-1

chapters/gallery:
  when-should-a-passing-deliverer-refill-your-stock: when-should-a-visiting-supplier-refill-your-stock
  the-best-threshold: the-optimal-threshold

chapters/index:
  when-should-a-passing-deliverer-refill-your-stock: when-should-a-visiting-supplier-refill-your-stock

chapters/reference:
  restock.plotting.compare: restock.printing.compare
  restock.plotting.estimate: restock.printing.estimate
  restock.plotting.euros: restock.printing.euros
  restock.plotting.lower_lambert_w: restock.special.lower_lambert_w
  restock.plotting.or_say_why: restock.printing.or_say_why
  restock.plotting.percent_above: restock.printing.percent_above
  restock.plotting.plain: restock.printing.plain
  restock.plotting.read_dates: restock.read_dates
  restock.plotting.sample: restock.sampling.sample
  restock.plotting.sample_costs: restock.sampling.sample_costs
  restock.plotting.side_by_side: restock.sampling.side_by_side
  restock.plotting.time_grid: restock.sampling.time_grid
  restock.plotting.trace: restock.sampling.trace
  laws: distributions

chapters/results:
  table-of-results: results-notation-and-glossary

chapters/teaching:
  what-the-variants-stop: what-individual-inventories-prevent
