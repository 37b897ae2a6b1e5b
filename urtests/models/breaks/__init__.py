"""Tests with a break in the trend: Perron, Zivot-Andrews, Lee-Strazicich and minimum DF-GLS."""
