# The manual, which is published with the site under manual/.
site_name: Macrolens
use_directory_urls: false
theme:
  name: mkdocs
  custom_dir: public/manual
  # It would be fetched from another origin.
  highlightjs: false
markdown_extensions: [attr_list]
plugins: []
nav:
  - index.md
  - Using it: [guide.md, findings.md, page.md, headers.md, command-line.md, projects.md, editors.md, sharing.md, teaching.md, service.md, jupyter.md]
  - Languages: [preprocessor.md, metalang99.md, library.md, metac.md, metac-programs.md, syntax-macros.md]
  - Inside: [limits.md, platforms.md, performance.md, architecture.md]
