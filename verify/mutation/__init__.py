"""`make mutants`: break the rules, the searches and the constants, and see the tests notice."""
