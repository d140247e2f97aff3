# The site's table of contents, in the order of reading. `bash .ci/site` builds the site.
- { name: Overview, href: ../index.md }
- name: First steps
  items:
    - href: minimise.md
    - href: models.md
    - href: variant.md
- name: Tasks
  items:
    - href: curve-fitting.md
    - href: summary.md
    - href: sparse.md
    - href: derivatives.md
    - href: constraints.md
    - href: linear-models.md
    - href: ml-net.md
    - href: linear-systems.md
    - href: distributed.md
    - href: objectives.md
    - href: extending.md
    - href: migrating.md
- name: Reference
  items:
    - href: running.md
    - href: choosing.md
    - href: components.md
    - href: formulas.md
    - href: special-functions.md
    - href: rules.md
    - href: authoring.md
    - href: diagnostics.md
    - href: cli.md
    - href: files.md
    - href: ../CHANGELOG.md
- name: Internals
  items:
    - href: performance.md
    - href: papers.md
    - href: architecture.md
    - href: ../CONTRIBUTING.md
