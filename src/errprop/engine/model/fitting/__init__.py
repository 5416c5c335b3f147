"""Least-squares fits, whose parameters become inputs."""
