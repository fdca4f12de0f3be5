"""Rebuild a shipped acoustic model.

    python recipes/train_acoustic_model.py en -o phone_models/pretrained/en.model

en-gmm        `mixtures`, from a flat start.
en            `native`, a network for adults' speech; then `learners`, with children and learners too; then
              `hardy-en`, in simulated rooms and among other talkers.
multilingual  `native` with its outputs mapped to IPA; `ipa-1` and `ipa-2`, each aligned and trained; then
              `taught-ipa`, which also learns from `head-ipa`; then `hardy-ipa`, made like `hardy-en`,
              and averaged with `taught-ipa`.
precise-en            `head-en`: `learners` with the encoder's output as a second input; 300 MB an hour.
precise-multilingual  `head-ipa`, which is `head-en` mapped to IPA; then `head-ipa-2`.

A network's step takes 1 to 4 s of one core. Each stage's model is kept in the work folder and not made
again, so the same command resumes. To start from the stages behind the shipped models, put these there:

    mixtures.model, native.model   en-gmm.model and en.model of commit ef8f618
    learners.model, ipa-2.model    en.model and multilingual.model of commit 77d214f
    head-ipa.model                 precise-multilingual.model of commit a890451
    taught-ipa.model               multilingual.model of commit 925d81a

The heads were trained in several runs, so theirs will not be the very same weights.
LibriSpeech and Common Voice are read as published.
"""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from rooms import simulated_rooms

import segmenter
from phone_models.head import as_head, with_partner
from phone_models.network import NetworkScorer, pack_weights, unpack_weights
from phone_models.phoneset import MULTILINGUAL
from phone_models.transfer import transferred
from phone_models.whisper_encoder import EncoderName, digest_of
from segmenter import Model
from segmenter.decoding.boundary_times import PAUSE, pair_name
from segmenter.io.lexicon import read_phoneset
from segmenter.io.whisper_hub import whisper_folder
from segmenter.io.whisper_weights import encoder_weights, load_encoder
from segmenter.text.languages.catalogue import ENGLISH, find_language
from segmenter.text.phones.alphabets import MANNERS
from segmenter.training.examples import Corpus
from segmenter.training.offset_fitting import boundaries_of, differences, fit_offsets
from segmenter.training.pipeline import Settings, train_on

NOTES = {
    "precise-en": "precise-en: a head on whisper-base's encoder for English, trained on LibriSpeech, "
    "Common Voice, speechocean762 and ESC-10, starting from en.",
    "precise-multilingual": "precise-multilingual: a head on whisper-base's encoder for any language, "
    "trained on LibriSpeech, Common Voice, FLEURS, speechocean762 and ESC-10, starting from precise-en.",
    "en-gmm": "en-gmm: Gaussian mixtures for English, trained on LibriSpeech, Common Voice and ESC-10.",
    "en": "en: a network for English, trained on LibriSpeech, Common Voice, speechocean762 and ESC-10.",
    "multilingual": "multilingual: a network for any language, trained on Common Voice, FLEURS, "
    "speechocean762 and ESC-10, starting from en and taught by precise.",
}
ENCODER = EncoderName("openai/whisper-base", (3, 4, 5), "")
NEVER_TRAINED_ON = ("ka", "ky")  # they measure how it does on a language that it has not heard
MORE_OFTEN = {"en": 1.2, "de": 2.5}  # drawn by the heads and their pupil; these have the most speakers
TAUGHT_SHARE = 0.6  # of a target that comes from the head; the alignments have the sharper edges
HARDY_TAUGHT_SHARE = 0.85  # the teacher holds clean speech where it was
# The English phones whose outputs each IPA phone starts from.
SEEDS = (
    "i IY,ɪ IH,e EY IH,ɛ EH,æ AE,a AA AE AH,ɑ AA,ɔ AO,o OW AO,ʊ UH,u UW,y UW IY,ø UH ER,ɨ IH UH,ə AH IH,"
    "ɐ AH,ɚ ER,ɛ̃ AE EH,ɑ̃ AA AO,ɔ̃ OW AO,aɪ AY,aʊ AW,ɔɪ OY,eɪ EY,oʊ OW,m̩ M,n̩ N,l̩ L,r̩ ER,p P B,b B,t T D,"
    "d D,k K G,ɡ G,ʔ T HH,ts T>S,tʃ CH,tɕ CH JH,dʒ JH,f F,θ TH,ʃ SH,ɕ SH S,ç SH HH,x HH K,v V,ð DH,z Z,"
    "ʒ ZH,ɣ G HH,h HH,m M,n N,ɲ N>Y,ŋ NG,l L,r R D,ɹ R,ʁ HH R,j Y,w W,ɐ̯ AH,s S"
)
say = partial(print, file=sys.stderr, flush=True)


class Stages:
    def __init__(self, args: argparse.Namespace) -> None:
        self.data, self.folder = args.data, args.work_folder
        self.settings = Settings(noise=[args.data / "noise" / "train"], jobs=args.jobs)
        self.natives = [Corpus(args.data / "train" / name) for name in ("LibriSpeech", "CommonVoice")]
        self.learners = [Corpus(args.data / "train-learners" / name) for name in ("children", "adults")]

    def stage(self, name: str, corpora: list[Corpus], start: Callable[[], Model] | None, **changes) -> Model:
        path = self.folder / f"{name}.model"
        if not path.exists():
            settings = self.settings._replace(**changes)
            train_on(corpora, settings, start and start(), self.folder, say).save(path)
        return Model.load(path)

    def en_gmm(self) -> Model:
        return self.stage("mixtures", [Corpus(self.data / "train")], None, scorer="gmm")

    def native(self) -> Model:
        # The first network realigns the data, and picks better pronunciations than the mixtures did.
        corpora = [Corpus(self.data / "train")]
        first = partial(self.stage, "first", corpora, None, scorer="network", steps=2400)
        return self.stage("native", corpora, first, steps=4800, learning_rate=1.8e-3)

    def hardy(self, name: str, corpora: list[Corpus], start: Callable[[], Model], steps: int) -> Model:
        """The starting model hears each crop without room and noise, and teaches the one that hears both."""
        corpora = [corpus._replace(taught=HARDY_TAUGHT_SHARE) for corpus in corpora]
        return self.stage(name, corpora, start, steps=steps, learning_rate=7e-4, rooms=simulated_rooms())

    def en(self) -> Model:
        return self.hardy("hardy-en", self.english(), self.with_learners, 2600)

    def multilingual(self) -> Model:
        hardy = self.hardy("hardy-ipa", self.all_languages(MORE_OFTEN), self.taught_multilingual, 1800)
        return with_bonus(halfway(hardy, self.taught_multilingual()))

    def with_learners(self) -> Model:
        # `native` knows adults better than their alignments do, and children worse.
        corpora = [corpus._replace(taught=1.0, weight=1.6) for corpus in self.natives] + self.learners
        return self.stage("learners", corpora, self.native, steps=600, learning_rate=4e-4)

    def untaught_multilingual(self) -> Model:
        def mapped() -> Model:
            return in_ipa(self.native())

        stage = partial(self.stage, new_grammar=True)
        first = partial(stage, "ipa-1", self.all_languages({}), mapped, steps=600, learning_rate=1e-3)
        # The network knows English already; German has the most speech, and reductions to learn.
        corpora = self.all_languages({"en": 0.6, "de": 3.0})
        # A third round lets the phones' edges drift, and finds no more syllables.
        return stage("ipa-2", corpora, first, steps=2500, learning_rate=9e-4)

    def head_en(self) -> Model:
        aligner = self.with_learners()

        def untrained() -> Model:
            weights = encoder_weights(whisper_folder(ENCODER.repository), ENCODER)
            encoder = ENCODER._replace(digest=digest_of(weights))
            return replace(aligner, hmms=as_head(aligner.hmms, encoder, load_encoder))

        return self.stage(
            "head-en", self.english(), untrained, steps=1500, learning_rate=1.5e-3, aligner=aligner
        )

    def head_ipa(self) -> Model:
        def mapped() -> Model:
            return in_ipa(self.head_en())

        changes = {"aligner": self.untaught_multilingual(), "new_grammar": True}
        corpora = self.all_languages(MORE_OFTEN)
        return self.stage("head-ipa", corpora, mapped, steps=1000, learning_rate=1.2e-3, **changes)

    def taught_multilingual(self) -> Model:
        if (made := self.folder / "taught-ipa.model").exists():  # then its teacher is not needed
            return Model.load(made)
        corpora = [c._replace(taught=TAUGHT_SHARE) for c in self.all_languages(MORE_OFTEN)]
        changes = {"teacher": self.head_ipa(), "steps": 800, "learning_rate": 6e-4, "new_grammar": True}
        return self.stage("taught-ipa", corpora, self.untaught_multilingual, **changes)

    def precise_en(self) -> Model:
        head = self.head_en()
        return replace(head, hmms=with_partner(head.hmms, self.with_learners().hmms))

    def precise_multilingual(self) -> Model:
        changes = {"aligner": self.untaught_multilingual(), "steps": 520, "learning_rate": 7e-4}
        head = self.stage("head-ipa-2", self.all_languages(MORE_OFTEN), self.head_ipa, **changes)
        return with_bonus(
            replace(head, hmms=with_partner(head.hmms, self.taught_multilingual().hmms, for_edges=True))
        )

    def english(self) -> list[Corpus]:
        return [corpus._replace(weight=1.6) for corpus in self.natives] + self.learners

    def all_languages(self, weights: dict[str, float]) -> list[Corpus]:
        """Without LibriSpeech, which would be most of the speech."""
        folders = sorted(filter(Path.is_dir, (self.data / "train-languages").iterdir()))
        corpora = [corpus._replace(language=ENGLISH) for corpus in (self.natives[1], *self.learners)]
        corpora += [Corpus(folder, find_language(folder.name)) for folder in folders]
        return [
            corpus._replace(weight=weights.get(corpus.language.code, 1.0))
            for corpus in corpora
            if corpus.language == ENGLISH
            or (corpus.language.converter and corpus.language.code not in NEVER_TRAINED_ON)
        ]


def halfway(trained: Model, start: Model) -> Model:
    """The mean of their weights keeps most of what was gained in rooms, and loses nothing on clean words."""
    new, old = (unpack_weights(model.hmms.scorer.arrays) for model in (trained, start))
    mean = {name: (new[name] + old[name]) / 2 for name in new}
    scorer = NetworkScorer(pack_weights(mean, trained.hmms.scorer.arrays["log_prior"]))
    return replace(trained, hmms=replace(trained.hmms, scorer=scorer))


def with_bonus(model: Model) -> Model:
    """Outside English, the networks miss more syllables than they add."""
    return replace(model, weights=replace(model.weights, syllable_bonus=2.5))


def in_ipa(english: Model) -> Model:
    seeds = {name: rest for name, *rest in map(str.split, SEEDS.split(","))}
    return replace(english, hmms=transferred(english.hmms, read_phoneset(MULTILINGUAL), seeds))


def with_edges_of_words(model: Model, folder: Path) -> Model:
    """Offsets beside pauses as phoneticians set them in word lists.

    TIMIT gives a fading tail, and the closure of a first stop, to the pause.
    """
    bare = replace(model, offsets={}, aligned_offsets={})
    gaps: dict[str, list] = {"offsets": [], "aligned_offsets": []}
    for path in sorted(folder.glob("*.wav")):
        phones = segmenter.read_labels(path.with_suffix(".TextGrid")).phones
        text = " ".join(phone.label for phone in phones)
        found = (
            segmenter.segment(path, model=bare, language="any"),
            segmenter.align(path, text, model=bare, language="ipa", partial=True),
        )
        for own, result in zip(gaps.values(), found, strict=True):
            own += differences(boundaries_of(phones), boundaries_of(result.phones))
    changes = {}
    for name, own in gaps.items():
        # The words end in only a few kinds of phone, so all kinds share one offset.
        ending = fit_offsets([(gap, "") for gap, pair in own if pair.endswith(PAUSE)], {})[""]
        changes[name] = {pair: value for pair, value in getattr(model, name).items() if PAUSE not in pair}
        changes[name] |= fit_offsets([(gap, pair) for gap, pair in own if pair.startswith(PAUSE)], {})
        changes[name] |= {pair_name(manner, PAUSE): ending for manner in MANNERS}
    return replace(model, **changes)


def with_fading_tails(model: Model) -> Model:
    """Speech ends where the model hears it end. TIMIT cuts sooner, and labels of conversation do not."""
    changes = {
        name: {pair: value for pair, value in getattr(model, name).items() if not pair.endswith(PAUSE)}
        for name in ("offsets", "aligned_offsets")
    }
    return replace(model, **changes)


def with_half_of_the_tails(model: Model) -> Model:
    """Aligned speech ends midway between TIMIT's early cut and the later one of labelled conversation."""
    halved = {pair: value / 2 for pair, value in model.aligned_offsets.items() if pair.endswith(PAUSE)}
    return replace(model, aligned_offsets=model.aligned_offsets | halved)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("name", choices=NOTES)
    parser.add_argument("--data", type=Path, default=Path("../shared/data"), help="default: %(default)s")
    parser.add_argument("--work-folder", type=Path, default=Path("acoustic.work"))
    parser.add_argument("--jobs", type=int)
    parser.add_argument("-o", "--output", type=Path, required=True)
    args = parser.parse_args()
    model = getattr(Stages(args), args.name.replace("-", "_"))()
    model = replace(model, offsets={}, aligned_offsets={}, note=NOTES[args.name])
    timit = args.data / "timit-dev"
    model = segmenter.calibrate(timit / "reference", audio=timit / "audio", model=model, progress=say)
    model = replace(model, cuts={}, aligned_cuts={})  # TIMIT's syllables are by rule, and nobody's convention
    if args.name.endswith("multilingual"):
        model = with_edges_of_words(model, args.data / "greek-words")
    if args.name == "en":
        model = with_half_of_the_tails(model)
    if args.name == "precise-en":
        model = with_fading_tails(model)
    model.save(args.output, overwrite=True)


if __name__ == "__main__":
    main()
