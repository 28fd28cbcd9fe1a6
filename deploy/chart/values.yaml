image:
  # Build it from deploy/Dockerfile, and push it to your own registry.
  repository: sluice
  # The default is the chart's appVersion.
  tag: ''
  # Such as sha256:…, which is then used in place of the tag.
  digest: ''
  pullPolicy: IfNotPresent
  pullSecrets: []

# A Secret with DATABASE_URL, REDIS_URL, OPENROUTER_API_KEY, SLUICE_ADMIN_KEY and SLUICE_SECRET.
# Any other key in it becomes a variable too.
existingSecret: sluice
# A Secret whose ca.crt is trusted, for a Postgres or Redis with a private certificate.
caSecret: ''

# Keeps files and media in an S3-compatible store, and not in Postgres. Put AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY in the
# Secret, or give the service account a role.
objectStore:
  # Such as s3://bucket/folder, or https://store.example.com/bucket/folder.
  url: ''
  region: ''

# The configuration file. Its routes and workflows are picked up while running; any other change restarts the pods.
# A fault in it stops an install or an upgrade before anything is changed.
config: {}
# Further variables for every pod, such as OTEL_EXPORTER_OTLP_ENDPOINT or HTTPS_PROXY.
env: {}

# The longest call. Time-outs, draining and the pods' grace period all follow from it.
longestCallSeconds: 600

gateway:
  # The pools whose jobs a gateway also runs itself, such as [realtime]. It then needs a worker's resources as well as its own.
  pools: []
  # Its slots for each of those pools. By default 256.
  # concurrency: 256
  # Used only while autoscaling is off.
  replicas: 2
  autoscaling: { enabled: true, minReplicas: 2, maxReplicas: 10, targetCpuPercent: 70 }
  # The memory limit, here and for workers, is eight times SLUICE_MAX_BUFFERED_MB, 384 MB for each of SLUICE_HELPERS,
  # and room for the process itself.
  resources:
    requests: { cpu: 500m, memory: 512Mi }
    limits: { memory: 4Gi }

workers:
  # keda scales on the backlog, and to zero. hpa needs no add-on, but goes by CPU and keeps one replica.
  # none keeps minReplicas, or one.
  scaler: keda
  prometheusUrl: http://prometheus-operated.monitoring.svc:9090
  targetCpuPercent: 60
  # How long an empty pool waits before it scales to zero.
  cooldownSeconds: 300
  # What KEDA does while it cannot read the backlog. Before KEDA 2.17 this must be '', and pools then shrink to minReplicas.
  fallbackBehavior: currentReplicasIfHigher
  resources:
    requests: { cpu: 500m, memory: 512Mi }
    limits: { memory: 4Gi }
  # targetJobs is the backlog for each replica. Below the concurrency, it leaves slots free for a burst.
  # A pool may also have resources of its own, which are laid over those above.
  pools:
    realtime: { concurrency: 256, targetJobs: 128, minReplicas: 2, maxReplicas: 20 }
    standard: { concurrency: 256, targetJobs: 256, minReplicas: 1, maxReplicas: 20 }
    batch: { concurrency: 256, targetJobs: 2000, minReplicas: 0, maxReplicas: 10 }

# The way in from outside: an HTTPRoute of the Gateway API, or an Ingress.
httpRoute:
  enabled: false
  # The Gateways to attach to, such as [{ name: public, namespace: gateways }].
  parentRefs: []
  host: ''
  # Serve Sluice under a path, such as /sluice.
  path: ''
  # Whether the Gateway's listener has TLS.
  tls: true
  annotations: {}

ingress:
  enabled: false
  # Empty takes the cluster's default.
  className: nginx
  host: ''
  path: ''
  tlsSecret: ''
  annotations: {}

networkPolicy:
  enabled: true
  # Peers that may reach the gateway. Empty allows all.
  gatewayFrom: []
  # The namespace from which metrics are scraped.
  monitoringNamespace: monitoring

monitoring:
  # The first two need the Prometheus Operator. The labels are those by which it selects them.
  serviceMonitor: true
  prometheusRule: true
  labels: {}
  # Set this if the Secret has SLUICE_METRICS_TOKEN.
  useToken: false
  # A ConfigMap for Grafana's sidecar.
  dashboard: true

serviceAccount:
  # Without this or a name, pods use the namespace's default account.
  create: false
  name: ''
  annotations: {}

# These are for every pod, the migration's too.
podLabels: {}
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}
priorityClassName: ''
extraVolumes: []
extraVolumeMounts: []
