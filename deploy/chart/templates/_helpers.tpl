{{- define "sluice.name" -}}
{{ contains "sluice" .Release.Name | ternary .Release.Name (printf "%s-sluice" .Release.Name) | trunc 45 | trimSuffix "-" }}
{{- end }}

{{- define "sluice.selector" -}}
app.kubernetes.io/name: sluice
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{/* The next three take (list $ component). */}}
{{- define "sluice.componentSelector" -}}
{{ include "sluice.selector" (first .) }}
app.kubernetes.io/component: {{ last . }}
{{- end }}

{{- define "sluice.metadata" -}}
{{- $ := first . -}}
name: {{ include "sluice.name" $ }}-{{ last . }}
namespace: {{ $.Release.Namespace | quote }}
labels:
  {{- include "sluice.componentSelector" . | nindent 2 }}
  app.kubernetes.io/version: {{ $.Chart.AppVersion | quote }}
  app.kubernetes.io/managed-by: {{ $.Release.Service }}
{{- end }}

{{- define "sluice.disruptionBudget" -}}
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "sluice.metadata" . | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "sluice.componentSelector" . | nindent 6 }}
{{- end }}

{{- define "sluice.cpuAutoscaler" -}}
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  {{- include "sluice.metadata" (list .root .component) | nindent 2 }}
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: {{ include "sluice.name" .root }}-{{ .component }} }
  minReplicas: {{ max 1 .minReplicas }}
  maxReplicas: {{ .maxReplicas }}
  metrics:
    - type: Resource
      resource: { name: cpu, target: { type: Utilization, averageUtilization: {{ .targetCpuPercent }} } }
{{- end }}

{{/*
Values that 0.1.0 lacked may be absent altogether, after "helm upgrade --reuse-values", so each is read with a default.
*/}}
{{- define "sluice.serviceAccountName" -}}
{{- $account := .Values.serviceAccount | default dict -}}
{{ $account.name | default (empty $account.create | ternary "" (include "sluice.name" .)) }}
{{- end }}

{{/* The paths that are reached from outside, which leaves /metrics and the health checks inside the cluster. */}}
{{- define "sluice.publicPaths" -}}
/v1 /api/v1 /admin/v1 /scim/v2 /console /docs /openapi.json
{{- end }}

{{/* The address of the way in, if there is one. Workers need it too, for the links in their mail. */}}
{{- define "sluice.publicUrl" -}}
{{- $url := "" -}}
{{- with .Values.ingress }}{{ if .enabled -}}
{{- $url = printf "%s://%s%s" (empty .tlsSecret | ternary "http" "https") .host (.path | default "") -}}
{{- end }}{{ end -}}
{{- with .Values.httpRoute }}{{ if .enabled -}}
{{- $url = printf "%s://%s%s" (dig "tls" true . | ternary "https" "http") .host (.path | default "") -}}
{{- end }}{{ end -}}
{{ $url }}
{{- end }}

{{/* Takes root, component and annotations. */}}
{{- define "sluice.podMetadata" -}}
{{- $values := .root.Values -}}
labels: {{ merge (include "sluice.componentSelector" (list .root .component) | fromYaml) ($values.podLabels | default dict) | toJson }}
annotations: {{ merge .annotations ($values.podAnnotations | default dict) | toJson }}
{{- end }}

{{/*
What every pod has. Takes root, account and volumes.
Sluice never talks to Kubernetes, and a Service named "sluice" would set SLUICE_PORT.
*/}}
{{- define "sluice.pod" -}}
{{- $values := .root.Values -}}
{{- $volumes := concat .volumes ($values.extraVolumes | default list) -}}
{{- with $values.caSecret }}{{ $volumes = append $volumes (dict "name" "ca" "secret" (dict "secretName" .)) }}{{ end -}}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext: { runAsNonRoot: true, runAsUser: 1000, runAsGroup: 1000, seccompProfile: { type: RuntimeDefault } }
imagePullSecrets: {{ toJson $values.image.pullSecrets }}
nodeSelector: {{ toJson $values.nodeSelector }}
tolerations: {{ toJson $values.tolerations }}
{{- with $volumes }}
volumes: {{ toJson . }}
{{- end }}
{{- with .account }}
serviceAccountName: {{ quote . }}
{{- end }}
{{- with $values.affinity }}
affinity: {{ toJson . }}
{{- end }}
{{- with $values.priorityClassName }}
priorityClassName: {{ quote . }}
{{- end }}
{{- end }}

{{/* Takes root, args, env, resources and mounts. */}}
{{- define "sluice.container" -}}
{{- $values := .root.Values -}}
{{- $env := .env -}}
{{- $mounts := concat .mounts ($values.extraVolumeMounts | default list) -}}
{{- if $values.caSecret -}}
{{- $_ := set $env "NODE_EXTRA_CA_CERTS" "/etc/sluice-ca/ca.crt" -}}
{{- $mounts = append $mounts (dict "name" "ca" "mountPath" "/etc/sluice-ca" "readOnly" true) -}}
{{- end -}}
name: sluice
{{- if $values.image.digest }}
image: {{ printf "%s@%s" $values.image.repository $values.image.digest | quote }}
{{- else }}
image: {{ printf "%s:%s" $values.image.repository ($values.image.tag | default .root.Chart.AppVersion) | quote }}
{{- end }}
imagePullPolicy: {{ $values.image.pullPolicy }}
command: [node, bin/sluice.js]
args: {{ toJson .args }}
envFrom:
  - secretRef: { name: {{ $values.existingSecret | quote }} }
{{- with mergeOverwrite $env $values.env }}
env:
  {{- range $name, $value := . }}
  - { name: {{ $name | quote }}, value: {{ kindIs "string" $value | ternary $value (toJson $value) | quote }} }
  {{- end }}
{{- end }}
securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
resources: {{ toJson .resources }}
{{- with $mounts }}
volumeMounts: {{ toJson . }}
{{- end }}
{{- end }}

{{/* A gateway's or a pool's Deployment. Takes root, component, args, env, resources and, unless it is scaled, replicas. */}}
{{- define "sluice.deployment" -}}
{{- $values := .root.Values -}}
{{- $id := list .root .component -}}
{{- $seconds := int $values.longestCallSeconds -}}
{{- $env := dict "SLUICE_HOST" "0.0.0.0" "SLUICE_PORT" 8080 "SLUICE_CONFIG" "/etc/sluice/sluice.yaml" "OTEL_SERVICE_NAME" (printf "sluice-%s" .component) -}}
{{- range list "SLUICE_UPSTREAM_TIMEOUT_SECONDS" "SLUICE_SYNC_TIMEOUT_SECONDS" "SLUICE_DRAIN_SECONDS" }}{{ $_ := set $env . $seconds }}{{ end -}}
{{- with include "sluice.publicUrl" .root }}{{ $_ := set $env "SLUICE_PUBLIC_URL" . }}{{ end -}}
{{- with ($values.objectStore).url }}{{ $_ := set $env "SLUICE_S3_URL" . }}{{ end -}}
{{- with ($values.objectStore).region }}{{ $_ := set $env "AWS_REGION" . }}{{ end -}}
{{- $volumes := list (dict "name" "config" "configMap" (dict "name" (printf "%s-config" (include "sluice.name" .root)))) -}}
{{- $mounts := list (dict "name" "config" "mountPath" "/etc/sluice" "readOnly" true) -}}
{{- $annotations := dict "checksum/config" (omit $values.config "routes" "workflows" | toJson | sha256sum) -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "sluice.metadata" $id | nindent 2 }}
spec:
  {{- with .replicas }}
  replicas: {{ . }}
  {{- end }}
  strategy: { type: RollingUpdate, rollingUpdate: { maxUnavailable: 0, maxSurge: 25% } }
  selector:
    matchLabels:
      {{- include "sluice.componentSelector" $id | nindent 6 }}
  template:
    metadata:
      {{- include "sluice.podMetadata" (dict "root" .root "component" .component "annotations" $annotations) | nindent 6 }}
    spec:
      {{- include "sluice.pod" (dict "root" .root "account" (include "sluice.serviceAccountName" .root) "volumes" $volumes) | nindent 6 }}
      # The longest call, the pause before stopping, and time to hand back what is left.
      terminationGracePeriodSeconds: {{ add $seconds 30 }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "sluice.componentSelector" $id | nindent 14 }}
      containers:
        - {{- include "sluice.container" (dict "root" .root "args" .args "env" (mergeOverwrite $env .env) "resources" .resources "mounts" $mounts) | nindent 10 }}
          ports: [{ name: http, containerPort: 8080 }]
          startupProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 2, failureThreshold: 60 }
          livenessProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 6 }
          readinessProbe: { httpGet: { path: /readyz, port: http }, periodSeconds: 5, timeoutSeconds: 4, failureThreshold: 3 }
          {{- if eq .component "gateway" }}
          # Load balancers need a moment to hear that the pod is going.
          lifecycle: { preStop: { sleep: { seconds: 10 } } }
          {{- end }}
{{- end }}
