"""The run's figures as one workbook, for the estimator."""
