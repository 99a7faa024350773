"""The posterior of a layered earth, by reversible-jump Markov chains with parallel tempering."""
