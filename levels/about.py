"""Which games a questionnaire is about. It follows from the plan alone, so it holds for recordings of any age."""

from collections.abc import Sequence

from levels.plan import Block, Plan

_JOINED_BY = " + "


def games_asked_about(plan: Plan, block: Block) -> tuple[str, ...]:
    """The names of one game, of several, or of none, in the order of play.

    Without `about`, a questionnaire covers the games since it was last asked. If that is ever a single game, it is
    one that rates game by game, and so it is always about the game just played.
    """
    form = block.questionnaire
    if form is None or block.about is not None:
        return (block.about,) if block.about else ()
    covered = _games_before_each_asking(plan.blocks, form.name)
    if not form.scales and len(covered) == 1:  # Such as demographics, wherever they are asked.
        return ()
    game_by_game = any(len(games) == 1 and not games[0].practice for games in covered.values())
    games = covered[block.name][-1:] if game_by_game else covered[block.name]
    return tuple(game.name for game in games)


def segment_asked_about(plan: Plan, block: Block) -> str:
    """What its answers are grouped by, whatever the order of play: the game, or the games joined by a plus.

    One that is about no game, or about all of several, goes by its own name.
    """
    games = games_asked_about(plan, block)
    whole_session = len(games) > 1 and len(games) == sum(not game.practice for game in plan.games)
    return block.name if whole_session or not games else joined_games(games)


def joined_games(games: Sequence[str]) -> str:
    return _JOINED_BY.join(sorted(games))


def _games_before_each_asking(blocks: Sequence[Block], questionnaire: str) -> dict[str, list[Block]]:
    """By the name of each block that asks it. Practice counts only where there is no other game."""
    covered: dict[str, list[Block]] = {}
    since: list[Block] = []
    latest: list[Block] = []
    for block in blocks:
        if block.kind == "game":
            since.append(block)
        elif block.questionnaire and block.questionnaire.name == questionnaire:
            latest = [game for game in since if not game.practice] or since[-1:] or latest
            covered[block.name], since = latest, []
    return covered
