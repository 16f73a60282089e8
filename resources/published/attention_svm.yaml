# Numbers as the paper prints them. They are compared with, and never enter an analysis.
headline:
  value: 0.9172
  chance: 0.3333
  source: the mean of Table 1's five averages, for three states
# By exhibit; the first row is the header.
tables:
  individual_accuracy:
    - [Subject, Exp1, Exp2, Exp3, Exp4, Exp5, Average]
    - [S1, 90%, 87%, 91%, 90%, 88%, 89.7%]
    - [S2, 98%, 99%, 93%, 95%, 97%, 96.7%]
    - [S3, 88%, 88%, 88%, 86%, 91%, 88.6%]
    - [S4, 91%, 95%, 92%, 96%, 92%, 93.5%]
    - [S5, 90%, 81%, 93%, 91%, 93%, 90.1%]
  generic_accuracy:
    - [Subject, Exp1, Exp2, Exp3, Exp4, Exp5, Average]
    - [S1, 81%, 72%, 72%, 74%, 76%, 75.0%]
    - [S2, 75%, 70%, 71%, 75%, 68%, 71.8%]
    - [S3, 82%, 68%, 76%, 77%, 72%, 75.0%]
    - [S4, 79%, 80%, 78%, 79%, 78%, 78.8%]
    - [S5, 76%, 69%, 74%, 72%, 73%, 72.2%]
