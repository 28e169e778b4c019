# Setting up a fresh machine. A target that needs the compiler afterwards runs make again, because
# this one has already asked the compiler, or its absence, what to build.

INSTALL_PACKAGES = src/packaging/install-packages

.PHONY: setup ready
setup:
	@$(INSTALL_PACKAGES) build plots

# What an experiment depends on: the packages, and then the command.
ready: setup
	@$(MAKE) $(IN_PARALLEL) --quiet all
