"""The paper's algorithms: rules, searches, first steps, directions and the descent loop."""
