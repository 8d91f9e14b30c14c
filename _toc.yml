format: jb-book
root: chapters/index
parts:
  - caption: "Part I: The paper"
    chapters:
      - file: chapters/1-model
      - file: chapters/2-level
      - file: chapters/3-stockout
      - file: chapters/4-interval
      - file: chapters/5-long-run
      - file: chapters/6-optimum
      - file: chapters/corrections
  - caption: "Part II: Beyond the paper"
    chapters:
      - file: chapters/7-deliveries
      - file: chapters/8-village
      - file: chapters/9-elsewhere
      - file: chapters/10-any-visits
  - caption: Use it
    chapters:
      - file: chapters/your-log
      - file: chapters/explorer
      - file: chapters/gallery
      - file: chapters/teaching
  - caption: Look it up
    chapters:
      - file: chapters/results
      - file: chapters/reference
      - file: chapters/numerics
      - file: chapters/bibliography
