FROM python:3.11-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 \
    && rm -rf /var/lib/apt/lists/*

COPY requirements.txt requirements-hashed.txt /src/
RUN pip install --no-cache-dir --require-hashes --no-deps -r /src/requirements-hashed.txt \
    && pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src \
    && useradd --uid 10001 --create-home gaugebook \
    && install -d -o gaugebook -m 700 /data

USER gaugebook
ENV GAUGEBOOK_DATA=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
CMD ["gaugebook", "serve", "--host", "0.0.0.0", "--port", "8000"]
