"""Figures that the paper's printed numbers allow; resources/claims lists them."""

from vigilance.audit.figures import Drawing
from vigilance.audit.paper import Paper, numbers
from vigilance.report import style
from vigilance.studies.theta_threshold.claims import CONDITIONS, sessions_of


def sessions(paper: Paper) -> Drawing:
    table = numbers(sessions_of(paper)[CONDITIONS])
    figure, (ax,) = style.new_figure(height=2.9)
    style.fix_margins(figure, left=0.08, right=0.99, bottom=0.24, top=0.9)
    x = range(len(table))
    ax.vlines(x, table.min(axis=1), table.max(axis=1), style.PALE, zorder=1)
    ax.plot(x, table["Instructed"], "s", color=style.ORANGE, markersize=8, label="Instructed")
    ax.plot(x, table["Natural"], "o", color=style.BLUE, markersize=5, label="Natural")
    ax.set_xticks(x, table.index.str.replace("-", "\n"), size=7)
    ax.set(ylabel="Accuracy (%)", ylim=(78, 100))
    figure.legend(loc="lower center", ncols=2)
    return figure, table.reset_index(names="session")
