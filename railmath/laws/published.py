"""Laws that need no failures of the railway's own."""

from railmath.laws import Exponential, TruncatedNormal

# E. K. Manafov's failures per km at Bilajari station, by his method with exact quantiles.
BILAJARI = TruncatedNormal(location=2877.16, scale=1023.72)
BILAJARI_RAILS_PER_KM = 80
BILAJARI_TYPICAL_MT = 1000.0
BILAJARI_LAST_MT = 1500.0
# For rails of unknown age: the mean rate over the whole published curve.
BILAJARI_RATE = Exponential(BILAJARI_LAST_MT / BILAJARI.cumulative_hazard(BILAJARI_LAST_MT))
