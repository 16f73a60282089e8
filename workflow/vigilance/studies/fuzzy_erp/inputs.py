"""What the plan tells the job that finds a recording's trials. Light: planning imports this."""

from vigilance.config.plan import Analysis
from vigilance.project import Settings
from vigilance.recording import Recording

_ROLES = ("target", "nontarget", "response")


def feature_settings(analysis: Analysis, recording: Recording) -> Settings:
    dataset, events = analysis.dataset, analysis.settings["events"]
    return {key: analysis.settings[key] for key in ("blinks", "behaviour")} | {
        "events": events | {role: dataset.events_meant(events[role], recording) for role in _ROLES},
        "states": dataset.states_meant(dataset.states_in(recording), recording),
    }
