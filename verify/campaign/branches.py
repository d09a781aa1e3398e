"""The named branches that a campaign can be expected to reach."""

from collections.abc import Collection

from fptas.suite.branches import FOURIER, KERNELS, POOLS, REDUCTIONS, SAMPLES, SWINGS
from verify.campaign.settings import Settings
from verify.strategies import LUMPY, QUESTIONS, SMALL
from verify.subjects import Subject
from verify.subjects.configuration import AUTO, configurations
from verify.subjects.questions import KINDS, Question
from verify.subjects.questions.case import large_branch


def required(settings: Settings) -> list[str]:
    """A campaign that fixes ε or the size is not held to any."""
    selection = settings.selection
    if settings.eps or settings.max_items or selection.target:
        return []
    present = {*selection.configurations(), *selection.campaign_questions()}
    # The subjects and the group of families that together reach each set of branches.
    needs: list[tuple[Collection[Subject], str, Collection[str]]] = [
        (configurations(["gmw", "halman"]), SMALL, KERNELS),
        (configurations(["fourier"]), SMALL, FOURIER),
        (configurations([AUTO]), LUMPY, REDUCTIONS),
        ([Question("size")], QUESTIONS, POOLS),
        ([Question("banzhaf")], QUESTIONS, SWINGS),
        ([Question("sample")], QUESTIONS, SAMPLES),
    ]
    for question in KINDS:
        route = "rejection" if question == "sample" else "fourier"
        needs.append(([Question(question)], QUESTIONS, [large_branch(question, route)]))
    return [
        name
        for subjects, group, names in needs
        if present >= {*subjects} and group in (settings.families or [group])
        for name in names
    ]
