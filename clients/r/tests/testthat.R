testthat::test_check("sveir")
