# From the top of the checkout: docker build --file docker/Dockerfile --tag essdb .

FROM python:3.11-slim-bookworm AS build
ENV PATH=/opt/essdb/bin:$PATH
RUN python -m venv /opt/essdb
WORKDIR /source
COPY requirements.lock ./
RUN pip install --no-cache-dir --requirement requirements.lock
COPY pyproject.toml README.md ./
COPY essdb essdb
COPY flows flows
COPY migrations migrations
# -P: the kernel must be compiled into the installed package, and not into this copy of its source.
RUN pip install --no-cache-dir --no-deps . \
    && python -P -c "from essdb.engines import load_engine; load_engine('certified')"

FROM python:3.11-slim-bookworm
# A new volume takes its owner from the folder that it covers.
RUN useradd --create-home --uid 10001 essdb \
    && install --directory --owner essdb --group essdb /home/essdb/.cache /home/essdb/.prefect
COPY --from=build /opt/essdb /opt/essdb
ENV PATH=/opt/essdb/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    DO_NOT_TRACK=1 \
    PREFECT_SERVER_ANALYTICS_ENABLED=false \
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY=false
USER 10001
WORKDIR /home/essdb
CMD ["essdb", "--help"]
