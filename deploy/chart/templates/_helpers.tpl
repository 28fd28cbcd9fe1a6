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

{{/* What every pod has. Sluice never talks to Kubernetes, and a Service named "sluice" would set SLUICE_PORT. */}}
{{- define "sluice.pod" -}}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext: { runAsNonRoot: true, runAsUser: 1000, runAsGroup: 1000, seccompProfile: { type: RuntimeDefault } }
imagePullSecrets: {{ toJson .Values.image.pullSecrets }}
nodeSelector: {{ toJson .Values.nodeSelector }}
tolerations: {{ toJson .Values.tolerations }}
{{- end }}

{{- define "sluice.container" -}}
name: sluice
image: {{ printf "%s:%s" .Values.image.repository (.Values.image.tag | default .Chart.AppVersion) | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
command: [node, bin/sluice.js]
envFrom:
  - secretRef: { name: {{ .Values.existingSecret | quote }} }
securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
{{- end }}

{{/* A gateway's or a pool's Deployment. Takes root, component, args, env, resources and, unless it is scaled, replicas. */}}
{{- define "sluice.deployment" -}}
{{- $values := .root.Values -}}
{{- $id := list .root .component -}}
{{- $seconds := int $values.longestCallSeconds -}}
{{- $env := dict "SLUICE_HOST" "0.0.0.0" "SLUICE_PORT" 8080 "SLUICE_CONFIG" "/etc/sluice/sluice.yaml" "OTEL_SERVICE_NAME" (printf "sluice-%s" .component) -}}
{{- range list "SLUICE_UPSTREAM_TIMEOUT_SECONDS" "SLUICE_SYNC_TIMEOUT_SECONDS" "SLUICE_DRAIN_SECONDS" }}{{ $_ := set $env . $seconds }}{{ end -}}
{{- if $values.caSecret }}{{ $_ := set $env "NODE_EXTRA_CA_CERTS" "/etc/sluice-ca/ca.crt" }}{{ end -}}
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
      labels:
        {{- include "sluice.componentSelector" $id | nindent 8 }}
      annotations:
        checksum/config: {{ omit $values.config "routes" | toJson | sha256sum | quote }}
    spec:
      {{- include "sluice.pod" .root | nindent 6 }}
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
        - {{- include "sluice.container" .root | nindent 10 }}
          args: {{ toJson .args }}
          env:
            {{- range $name, $value := mergeOverwrite $env .env $values.env }}
            - { name: {{ $name | quote }}, value: {{ kindIs "string" $value | ternary $value (toJson $value) | quote }} }
            {{- end }}
          ports: [{ name: http, containerPort: 8080 }]
          startupProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 2, failureThreshold: 60 }
          livenessProbe: { httpGet: { path: /healthz, port: http }, periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 6 }
          readinessProbe: { httpGet: { path: /readyz, port: http }, periodSeconds: 5, timeoutSeconds: 4, failureThreshold: 3 }
          {{- if eq .component "gateway" }}
          # Load balancers need a moment to hear that the pod is going.
          lifecycle: { preStop: { sleep: { seconds: 10 } } }
          {{- end }}
          resources: {{ toJson .resources }}
          volumeMounts:
            - { name: config, mountPath: /etc/sluice, readOnly: true }
            {{- if $values.caSecret }}
            - { name: ca, mountPath: /etc/sluice-ca, readOnly: true }
            {{- end }}
      volumes:
        - { name: config, configMap: { name: {{ include "sluice.name" .root }}-config } }
        {{- if $values.caSecret }}
        - { name: ca, secret: { secretName: {{ $values.caSecret | quote }} } }
        {{- end }}
{{- end }}
