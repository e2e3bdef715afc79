"""The solid analysis of a panel zone. fibersec describes the model, and OpenSeesPy solves it."""
