# The site's table of contents, in the order of reading. `bash .ci/site` builds the site.
- { name: Overview, href: ../index.md }
- { name: Contents, href: index.md }
- name: First steps
  items:
    - href: start/minimise.md
    - href: start/models.md
    - href: start/variant.md
    - href: ../samples/README.md
- name: Tasks
  items:
    - href: tasks/curve-fitting.md
    - href: tasks/summary.md
    - href: tasks/sparse.md
    - href: constraints.md
    - href: tasks/derivatives.md
    - href: tasks/linear-models.md
    - href: tasks/ml-net.md
    - href: tasks/distributed.md
    - href: linear-systems.md
    - href: tasks/objectives.md
    - href: tasks/extending.md
    - href: tasks/migrating.md
- name: Reference
  items:
    - href: reference/running.md
    - href: choosing.md
    - href: reference/components.md
    - href: reference/authoring.md
    - href: reference/formulas.md
    - href: reference/special-functions.md
    - href: reference/rules.md
    - href: diagnostics.md
    - href: reference/cli.md
    - href: reference/files.md
    - href: ../CHANGELOG.md
- name: Internals
  items:
    - href: performance.md
    - href: internals/papers.md
    - href: internals/stopping.md
    - href: architecture.md
    - href: ../CONTRIBUTING.md
