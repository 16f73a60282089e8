"""Figures that the paper's printed numbers allow; resources/claims lists them."""

from vigilance.audit.paper import Paper, numbers
from vigilance.report import style
from vigilance.report.exhibit import Exhibit
from vigilance.studies.theta_threshold.claims import CONDITIONS, sessions_of


def sessions(paper: Paper) -> Exhibit:
    table = numbers(sessions_of(paper)[CONDITIONS])
    figure, (ax,) = style.new_figure(height=2.9)
    x = range(len(table))
    ax.vlines(x, table.min(axis=1), table.max(axis=1), style.PALE, zorder=1)
    ax.plot(x, table["Instructed"], "s", color=style.ORANGE, markersize=8, label="Instructed")
    ax.plot(x, table["Natural"], "o", color=style.BLUE, markersize=5, label="Natural")
    ax.set_xticks(x, table.index.str.replace("-", "\n"), size=7)
    ax.set(ylabel="Accuracy (%)", ylim=(78, 100))
    figure.legend(loc="outside lower center", ncols=2)
    caption = "Each session under both conditions. These pairs give the paper's t test."
    return Exhibit(table.reset_index(names="session"), caption, figure)
