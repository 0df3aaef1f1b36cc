"""The library that an inbox's model was swept into, so that its removal has the file read again."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("inbox_files", sa.Column("swept_into", sa.Text(), nullable=True))
