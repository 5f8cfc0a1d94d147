FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY apps apps
COPY templates templates
COPY static static
COPY examples examples
COPY calibration_lab calibration_lab
RUN python -m venv /opt/lab && /opt/lab/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home lab && install -d -o lab -g lab -m 700 /data
COPY --from=build /opt/lab /opt/lab
ENV PATH=/opt/lab/bin:$PATH CALIBRATION_LAB_DATA=/data
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=20s --start-period=60s CMD ["calibration-lab", "health", "web"]
ENTRYPOINT ["calibration-lab"]
CMD ["serve", "--host", "0.0.0.0"]
