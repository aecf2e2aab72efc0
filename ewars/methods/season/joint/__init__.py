"""The joint model of all places, which the report proposes in its chapter 7."""
