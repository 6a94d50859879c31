"""A synthetic railway, simulated from known laws with none of the product's fitting code."""

from railcast.demo.workspace import write_demo as write_demo
