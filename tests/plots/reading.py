"""What a figure shows, read back from its artists."""


def drawn(figure, gid):
    return figure.findobj(lambda artist: artist.get_gid() == gid and artist.axes is not None)


def marks(figure, verdict):
    return [tuple(point) for line in drawn(figure, verdict) for point in line.get_xydata().tolist()]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def words(figure):
    return " ".join(text.get_text() for text in figure.texts)


def phase_at(figure, x, y):
    [phase] = [patch.get_label() for patch in figure.axes[-1].patches if patch.get_path().contains_point((x, y))]
    return phase
