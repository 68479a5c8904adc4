FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1
COPY requirements/base.lock /tmp/base.lock
RUN pip install --requirement /tmp/base.lock
COPY . /tmp/pvapp
RUN pip install --no-deps /tmp/pvapp \
    && rm -r /tmp/pvapp \
    && useradd --create-home --uid 10001 pvapp \
    && install --directory --owner pvapp --mode 700 /data

USER 10001
WORKDIR /home/pvapp
ENV PVAPP_PUBLIC=1 PVAPP_DATA_DIR=/data NUMBA_CACHE_DIR=/data/compiled
VOLUME /data
EXPOSE 8000
CMD ["pvapp", "serve", "--host", "0.0.0.0", "--port", "8000"]
