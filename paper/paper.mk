# `make paper` builds paper/article.pdf from $(REFERENCE). It runs no experiment, and no other
# target needs TeX.

PDFLATEX = TEXINPUTS="paper:$(REFERENCE):" pdflatex -interaction=nonstopmode -halt-on-error \
           -file-line-error -output-directory "$(BUILD)/paper" article.tex

# The second pass fills in the references.
.PHONY: paper
paper:
	@$(INSTALL_PACKAGES) paper
	@mkdir -p "$(BUILD)/paper"
	@for pass in 1 2; do \
	  $(PDFLATEX) >"$(BUILD)/paper/output" || { tail -n 20 "$(BUILD)/paper/output"; exit 1; }; \
	done
	@cp "$(BUILD)/paper/article.pdf" paper/
	@echo "Wrote paper/article.pdf."
