class GrammarPronouncer:
    pass
