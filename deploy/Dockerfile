# One image runs any of the four services: `konsai serve NAME`.

FROM python:3.12-slim-bookworm AS build
RUN apt-get update \
    && apt-get install --yes --no-install-recommends cmake g++ make \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /source
COPY pyproject.toml README.md LICENSE ./
COPY deploy/constraints.txt ./
COPY shared shared
COPY services services
# An isolated build would choose its own tools' versions.
RUN pip install --no-cache-dir --constraint constraints.txt scikit-build-core nanobind \
    && pip wheel --no-cache-dir --no-build-isolation --no-deps --wheel-dir dist . \
    && python -m venv /opt/konsai \
    && /opt/konsai/bin/pip install --no-cache-dir --constraint constraints.txt dist/konsai-*.whl

FROM python:3.12-slim-bookworm
# osmium's wheel needs expat.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --create-home --home-dir /var/lib/konsai konsai
COPY --from=build /opt/konsai /opt/konsai
COPY deploy/healthcheck.py /opt/konsai/healthcheck.py
USER 10001:10001
WORKDIR /var/lib/konsai
# Inside the container every address is its own; the published port decides who can connect.
ENV PATH=/opt/konsai/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    KONSAI_HOST=0.0.0.0 \
    KONSAI_PORT=8000
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=8s --start-period=60s \
    CMD ["python", "/opt/konsai/healthcheck.py"]
ENTRYPOINT ["konsai"]
CMD ["up"]
