"""Routing with stochastic service times, where a service that does not fit costs a trip home."""
