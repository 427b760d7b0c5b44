title: "spacy_orgtrans"
description: >-
  Trains and measures the models of spacy_orgtrans. As it stands it runs on the small sample in assets/. Set `data`
  to your own two-column list to extend the shipped model, or to the full data folder to rebuild it.
  See docs/training.md.

vars:
  data: "assets"
  output: "output"
  seeds: ""
  index: ""

workflows:
  all:
    - prepare
    - structure
    - lexicon
    - finder
    - ranker
    - pairs
    - evaluate
    - ship

# The data stands last in `deps`: followed by another variable, the two would be read as one path.
commands:
  - name: prepare
    help: "Align the name pairs and derive their chunk labels"
    script: ["python -m spacy_orgtrans.training prepare '${vars.data}' '${vars.output}'"]
    deps: ["${vars.data}"]
    outputs: ["${vars.output}/work/corpus.jsonl"]

  - name: structure
    help: "Train the chunker and the segmenter"
    script: ["python -m spacy_orgtrans.training structure '${vars.data}' '${vars.output}'"]
    deps: ["${vars.output}/work/corpus.jsonl", "${vars.data}"]
    outputs: ["${vars.output}/model/chunker.crfsuite", "${vars.output}/model/segmenter"]

  - name: lexicon
    help: "Train the phrase table, the composer, clue selection and the spelling of brands"
    script: ["python -m spacy_orgtrans.training lexicon '${vars.data}' '${vars.output}'"]
    deps: ["${vars.output}/work/corpus.jsonl", "${vars.data}"]
    outputs: ["${vars.output}/model/phrases.txt.gz", "${vars.output}/model/composer.json.gz"]

  - name: finder
    help: "Train the recognizer of organizations in text"
    script: ["python -m spacy_orgtrans.training finder '${vars.data}' '${vars.output}'"]
    deps: ["${vars.data}"]
    outputs: ["${vars.output}/model/finder"]

  - name: ranker
    help: "Learn surface patterns, then fit and calibrate the matcher and the ranker"
    script: ["python -m spacy_orgtrans.training ranker '${vars.data}' '${vars.output}'"]
    deps: ["${vars.output}/model/phrases.txt.gz", "${vars.output}/model/composer.json.gz", "${vars.data}"]
    outputs: ["${vars.output}/model/ranker.json.gz"]

  - name: pairs
    help: "Train the zh-ko and en-zh directions"
    script: ["python -m spacy_orgtrans.training pairs '${vars.data}' '${vars.output}'"]
    deps: ["${vars.output}/model/phrases.txt.gz", "${vars.data}"]
    outputs: ["${vars.output}/model/korean"]

  - name: evaluate
    help: "Measure the new model on the dev files of the data"
    script: ["python -m spacy_orgtrans.training evaluate '${vars.data}' '${vars.output}'"]
    deps: ["${vars.output}/model", "${vars.data}"]
    outputs: ["${vars.output}/evaluation"]

  - name: ship
    help: "With the full data, replace the shipped model and its evaluation page; otherwise say where the model is"
    script: ["python -m spacy_orgtrans.training ship '${vars.data}' '${vars.output}'"]
    deps: ["${vars.output}/model"]
    no_skip: true

  - name: evaluation-page
    help: "Measure the shipped model on the full data and rewrite docs/evaluation.md"
    script: ["python -m spacy_orgtrans.training evaluation-page '${vars.data}' '${vars.output}'"]
    deps: ["${vars.data}"]
    outputs: ["docs/evaluation.md"]
    no_skip: true

  - name: benchmark
    help: "Measure speed and memory on the full data and rewrite docs/performance.md"
    script: ["python -m spacy_orgtrans.training benchmark '${vars.data}' '${vars.output}'"]
    deps: ["${vars.data}"]
    outputs: ["docs/performance.md"]
    no_skip: true

  - name: korean
    help: "Learn surface patterns alone, from `seeds` and `index` if they are set"
    script:
      - >-
        python -m spacy_orgtrans.training korean '${vars.data}' '${vars.output}'
        --seeds='${vars.seeds}' --index='${vars.index}'
    outputs: ["${vars.output}/model/korean"]
    no_skip: true
