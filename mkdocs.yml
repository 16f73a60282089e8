# `mkdocs serve` shows the manual with its search; ./check builds it into build/site.
site_name: vigilance
site_description: Published EEG vigilance methods, tested on new days and new people
site_dir: build/site
use_directory_urls: false # so that the built pages also open from the disk

hooks: [tools/site_hook.py] # adds index.md, configuration.md, licence.md and examples/
watch: [README.md, config/README.md, examples]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # the site asks for nothing from outside
  features: [content.code.copy, navigation.sections, navigation.footer, search.highlight]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default}
    - {media: "(prefers-color-scheme: dark)", scheme: slate}

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

plugins:
  - search:
      # A query is split at hyphens. With the default of 1000, "leave-one-subject-out" would first
      # find every heading that starts with "out".
      fields: {title: {boost: 1}}
  - mkdocstrings:
      handlers:
        python:
          paths: [workflow]
          options:
            docstring_style: numpy
            docstring_section_style: list
            merge_init_into_class: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            heading_level: 3

nav:
  - Home: index.md
  - Tutorials:
      - From a headset to a report: tutorial.md
      - Your own method in Python: python.md
      - Examples:
          - Test my classifier: examples/my_classifier.md
          - Check features that I have: examples/my_features.md
          - Label by reaction time: examples/reaction_times.md
  - How-to guides:
      - Install: install.md
      - Choose data: data.md
      - Label by behaviour or sleep: labels.md
      - Import a task's log: task-logs.md
      - Monitor live: monitor.md
      - Run on Slurm: cluster.md
      - Compare two runs: verify.md
      - Add a data set: adding-a-dataset.md
      - Add a study: adding-a-study.md
      - Develop: development.md
  - Reference:
      - Glossary: glossary.md
      - Configuration: configuration.md
      - Commands: commands.md
      - Python API: api.md
      - Outputs: outputs.md
      - Device files: devices.md
      - Timelines: timeline.md
      - Eye tracking: eye-tracking.md
      - Video and speech: video-and-speech.md
      - Questionnaires: questionnaires.md
      - Statistics: statistics.md
      - Speed and memory: speed.md
      - Licence: licence.md
  - Explanation:
      - Evaluation and verdicts: evaluation.md
      - Following performance: tracking.md
      - Preprocessing: preprocessing.md
      - ICA, ICLabel and autoreject: ica.md
      - Signal quality: quality.md
      - Results on real recordings: results.md
      - Detectors: detectors.md
      - Audit of the papers: audit.md
      - Studies:
          - attention_svm: studies/attention_svm.md
          - theta_threshold: studies/theta_threshold.md
          - fuzzy_erp: studies/fuzzy_erp.md
          - The fuzzy model: fuzzy-model.md
          - eeg_eye_fusion: studies/eeg_eye_fusion.md
          - multimodal_alertness: studies/multimodal_alertness.md
          - calibrated: studies/calibrated.md
          - pipelines: studies/pipelines.md
