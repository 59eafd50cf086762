FROM python:3.13-slim-bookworm

ENV LPDASH_HOST=0.0.0.0 PORT=8050 PYTHONUNBUFFERED=1
WORKDIR /app

COPY requirements.txt ./
RUN pip install --no-cache-dir --only-binary :all: -r requirements.txt

COPY app.py gunicorn.conf.py ./
COPY assets assets
COPY lpdash lpdash
RUN python -m compileall -q lpdash && chmod -R a+rX .

USER 65534:65534
EXPOSE 8050
HEALTHCHECK --start-period=30s CMD ["python", "-c", "import http.client, os, sys; server = http.client.HTTPConnection('127.0.0.1', int(os.environ['PORT']), timeout=5); server.request('GET', '/health'); sys.exit(server.getresponse().status != 200)"]
CMD ["gunicorn", "app:server"]
