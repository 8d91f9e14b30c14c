title: "restock: an inventory model that runs"
author: The restock developers
copyright: "2026"
logo: tools/site/static/logo.svg
only_build_toc_files: true
exclude_patterns: [".*", _build, dist, homework, lib, tests, tools, README.md, CONTRIBUTING.md]

execute:
  # Every build does execute every notebook: tools/site/sphinx_hook.py runs them in parallel,
  # and exports their figures. This setting only keeps Jupyter Book from running them again.
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [dollarmath]

repository:
  branch: main

html:
  favicon: tools/site/static/favicon.svg

sphinx:
  recursive_update: true
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
    - sphinx-mathjax-offline
  local_extensions:
    tools.site.sphinx_hook: .
  config:
    project: restock
    language: en
    html_static_path: [tools/site/static]
    html_css_files: [book.css]
    html_js_files:
      - [book.js, {defer: defer}]
      - found.js
      - [slider.js, {defer: defer}]
    html_show_search_summary: false  # the excerpts would show raw TeX, and fail under file://
    html_context: {default_mode: auto}  # light or dark, following the device's setting
    html_theme_options:
      navbar_persistent: []  # otherwise the search bar appears twice and the menu button fails
      logo: {text: restock, alt_text: ""}
      use_fullscreen_button: false
      pygments_light_style: github-light-high-contrast
      pygments_dark_style: github-dark-high-contrast
    copybutton_exclude: .linenos, .back-to-result, .gp, .go  # .gp and .go: prompts and output
    myst_heading_anchors: 3
    default_role: code
    viewcode_line_numbers: true
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_attr_annotations: false  # otherwise each field of a Model is shown as "(Any)"
    napoleon_use_param: false
    napoleon_use_rtype: false
