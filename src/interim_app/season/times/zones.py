"""Time zones. Windows has no database of them, so `zoneinfo` falls back on the package tzdata."""

from datetime import UTC, datetime, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from interim.errors import InputError, suggestion


def zone_named(text: str) -> ZoneInfo:
    names, wanted = _zone_names(), text.strip().replace(" ", "_").casefold()
    if wanted in names:
        return ZoneInfo(names[wanted])
    of_that_city = [name for folded, name in names.items() if folded.endswith(f"/{wanted}")]
    near = suggestion(of_that_city[0] if of_that_city else text[:60], names.values(), cutoff=0.8)
    remedy = near or " Write a region and a city, such as America/New_York, or UTC."
    raise InputError(f"{text[:60]!r} is not the name of a time zone.{remedy}")


def zone_names() -> list[str]:
    return list(_zone_names().values())


@cache
def _zone_names() -> dict[str, str]:
    """Not EST or Etc/GMT+5, which have no summer time, though most who write them mean it."""
    names = (name for name in available_timezones() if "/" in name and not name.startswith("Etc/"))
    return {name.casefold(): name for name in [*sorted(names), "UTC"]}


def on_clock(moment: datetime, zone: tzinfo | None) -> datetime:
    """As that zone's clocks show it. A moment with no zone of its own is read off those clocks."""
    if zone is None:
        return moment
    local = moment.astimezone(zone) if moment.tzinfo else moment.replace(tzinfo=zone)
    offset = local.utcoffset()
    assert offset is not None
    # Python compares two moments of one ZoneInfo by the clock, even across a change of clocks.
    return local.replace(tzinfo=timezone(offset))


def is_skipped(clock: datetime, zone: tzinfo) -> bool:
    """Whether the clocks go forward over this time."""
    return clock.replace(tzinfo=zone).astimezone(UTC).astimezone(zone).replace(tzinfo=None) != clock


def is_repeated(clock: datetime, zone: tzinfo) -> bool:
    """Whether the clocks go back over this time."""
    differs = zone.utcoffset(clock.replace(fold=0)) != zone.utcoffset(clock.replace(fold=1))
    return differs and not is_skipped(clock, zone)
