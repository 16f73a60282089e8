title: Calibrated model
summary: >-
  Our own method. Band power and covariances are measured against a short calibration stretch of the
  same person, and a logistic regression gives each state's probability.
headline: {blocked: individual, session: individual, subject: generic}
sham_evaluation: subject
calibrates_on: calibration
models:
  generic: trained on other people, and adapted by the calibration stretch alone
  individual: trained on the person's own labelled windows
results: [model.nc, whole_recording.tsv]
exhibits:
  calibration_plot: {kind: figure, title: "Calibration plot: do the probabilities hold?"}
  time_course: {kind: figure, title: "State or passing time?"}
  people: {kind: table, title: Each new person}
  saved_model: {kind: table, title: The saved model}
  whole_recording:
    kind: table
    title: Adapted on the whole test recording (not causal)
    section: "Apart: a score that looks ahead"
assumptions:
  - >-
    The start of the first state is the person's usual state on that day. It calibrates its session,
    and neither it nor any window that overlaps it is trained on or scored. Where states are single
    trials, the session's own start calibrates, whatever the labels.
  - >-
    What precedes the calibration stretch in its recording is left out. Separate recordings are
    taken to come after it.
  - A session without the first state borrows the calibration of another session of that person.
  - Every person and every state counts the same, so the probabilities take states as equally likely.
  - >-
    The default bands, window, shrinkage and calibration length, and the recalibration, were settled
    after seeing scores on people 00 to 11 of eegmat, on muse-states and on fat-wake. Scores on
    these may be optimistic.
methods:
  - >-
    Every {{ features.step }} s, the covariance between channels over the last {{ features.window }} s
    was estimated in {{ features.bands | length }} frequency bands by Welch's method, and shrunk by
    {{ model.shrinkage }} towards a multiple of the identity.
  - >-
    The first {{ model.calibration }} s of {{ "" if trial_sentences else "the first state in " }}each
    session gave a reference and were
    not scored. The features were the logarithm of each band power over the reference's, and each
    covariance's tangent vector at the reference's log-Euclidean mean (pyRiemann).
  - >-
    A logistic regression {{ cite("scikit-learn") }} gave probabilities; its penalty, and a
    recalibration of its logits, were chosen by the log loss on folds within the training data (up
    to {{ model.inner_folds }} groups of people, or one person's two halves).
  - >-
    The permutation test fitted the regression's closed-form first step (a ridge regression) in its
    place, and asked both that and the reported score to beat the null.
