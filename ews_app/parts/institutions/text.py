"""What several pages say of institutions."""

from ews.measures import measures

DISTANCE_HELP, PD_CAVEAT, DISCOUNT_HELP = (measures()[name].help for name in ("distance_to_default", "pd", "discount"))
MOST_INSTITUTIONS = 30  # In one chart.
