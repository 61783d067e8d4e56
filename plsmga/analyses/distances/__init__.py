"""The tests of whole models by Klesel et al. (2019): distances between the groups' implied correlation matrices."""
