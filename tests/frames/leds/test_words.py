import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tlcmatrix.frames.leds.words import to_words


def test_bit_n_of_a_word_is_output_n_and_plane_0_is_the_least():
    levels = np.zeros((1, 32), np.uint16)
    levels[0, [0, 15, 17]] = 0b001, 0b101, 0b110
    assert to_words(levels, 3).tolist() == [[[0x8001, 0], [0, 0x0002], [0x8000, 0x0002]]]


@given(st.integers(1, 4), st.integers(1, 12), st.integers(1, 4), st.integers(0, 2**32))
def test_words_hold_every_bit_of_every_level(scan, planes, chips, seed):
    levels = np.random.default_rng(seed).integers(0, 2**planes, (scan, 16 * chips), np.uint16)
    words = to_words(np.asfortranarray(levels), planes)
    assert (words.shape, words.dtype) == ((scan, planes, chips), np.uint16)
    for (row, plane, chip), word in np.ndenumerate(words):
        assert word == sum((int(levels[row, 16 * chip + n]) >> plane & 1) << n for n in range(16))
