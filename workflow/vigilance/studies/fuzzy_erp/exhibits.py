"""The study's figures and tables; study.yaml lists them. The paper has most for each phase."""

from functools import partial

from vigilance.studies.fuzzy_erp.report import behaviour, erps, fuzzy, ratings, trends, validity

headline = validity.headline
opening = validity.opening
agreement = validity.agreement
agreement_checks = validity.agreement_checks

target_erps = erps.target_erps
target_contrast = erps.target_contrast
phase_peaks = erps.phase_peaks
segment_peaks = erps.segment_peaks
blink_trace = erps.blink_trace
first_p300 = partial(trends.component, name="p300", phase=0)
second_p300 = partial(trends.component, name="p300", phase=1)
first_n100 = partial(trends.component, name="n100", phase=0)
second_n100 = partial(trends.component, name="n100", phase=1)
trend_lines = trends.trend_lines

memberships = fuzzy.memberships
rule_matrices = fuzzy.rule_matrices
rules_fired = fuzzy.rules_fired
first_vigilance = partial(fuzzy.vigilance, phase=0)
second_vigilance = partial(fuzzy.vigilance, phase=1)
first_inputs = partial(fuzzy.inputs, phase=0)
second_inputs = partial(fuzzy.inputs, phase=1)

first_reaction_times = partial(behaviour.reaction_times, phase=0)
second_reaction_times = partial(behaviour.reaction_times, phase=1)
errors = behaviour.errors
task_accuracy = behaviour.task_accuracy
task_performance = behaviour.task_performance

questionnaire_scores = ratings.questionnaire_scores
vigor_and_affect = ratings.vigor_and_affect
mood = ratings.mood
workload = ratings.workload
