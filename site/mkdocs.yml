# The base of every bulletin's mkdocs.yml. `ewars build` adds the name, language, footer and menu.
# No hooks, and no plugins of ours: ProperDocs and Zensical can build it too.
use_directory_urls: false  # so that the site works from a folder on disk
plugins:
  - search: {enabled: false}  # it would grow with every district; the site has its own district finder
not_in_nav: "*"
theme:
  name: material
  variant: classic         # keeps this look under Zensical
  font: false              # nothing is loaded from another host
  features: [navigation.sections]
  favicon: assets/icon.svg
  icon:
    logo: material/chart-bell-curve-cumulative
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: custom
      accent: custom
      toggle: {icon: material/weather-night}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: custom
      accent: custom
      toggle: {icon: material/weather-sunny}
extra:
  generator: false
extra_css: [assets/bulletin.css, assets/print.css, charts/dark.css]
extra_javascript: [assets/bulletin.js]
markdown_extensions:
  - attr_list
  - toc: {toc_depth: 2}
