# Numbers as the paper prints them. They are compared with, and never enter an analysis.
headline:
  value: 0.893
  chance: 0.5
  source: Table 1's combined average, for two states
# By exhibit; the first row is the header.
tables:
  session_accuracy:
    - [Session, Instructed, Natural, Combined]
    - [P1-Morning, 84.85%, 87.88%, 86.36%]
    - [P1-Afternoon, 90.91%, 93.94%, 92.42%]
    - [P1-Night, 84.85%, 90.91%, 87.88%]
    - [P2-Morning, 84.85%, 93.94%, 89.39%]
    - [P2-Afternoon, 90.91%, 87.88%, 89.39%]
    - [P2-Night, 90.91%, 93.94%, 92.42%]
    - [P3-Morning, 93.94%, 87.88%, 90.91%]
    - [P3-Afternoon, 84.85%, 96.97%, 90.91%]
    - [P3-Night, 85.71%, 96.97%, 91.34%]
    - [P4-Morning, 87.88%, 93.94%, 90.91%]
    - [P4-Afternoon, 84.85%, 84.85%, 84.85%]
    - [P4-Night, 87.88%, 81.82%, 84.85%]
    - [Average, 87.70%, 90.91%, 89.30%]
    - [STD, 3.23%, 4.83%, 4.34%]
  first_confusion:
    - ["Actual (instructed)", Estimated closed, Estimated open]
    - [Closed, 76.79%, 4.39%]
    - [Open, 23.21%, 95.61%]
  second_confusion:
    - ["Actual (natural)", Estimated closed, Estimated open]
    - [Closed, 88.38%, 8.12%]
    - [Open, 11.62%, 91.88%]
