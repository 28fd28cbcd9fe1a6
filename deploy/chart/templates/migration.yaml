{{- $account := include "sluice.serviceAccountName" . }}
{{- /* KEDA would undo scaling to zero, but no scaler can bring back a Deployment. The upgrade makes them again. */}}
{{- $stop := printf "kubectl delete deployment --namespace %s --selector app.kubernetes.io/name=sluice,app.kubernetes.io/instance=%s --cascade=foreground" .Release.Namespace .Release.Name }}
{{- with .Values.serviceAccount }}{{ if .create }}
{{- $account = printf "%s-migrate" (include "sluice.name" $) }}
# A hook runs before the release's own account may exist.
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "sluice.metadata" (list $ "migrate") | nindent 2 }}
  annotations: {{ merge (dict "helm.sh/hook" "pre-install,pre-upgrade" "helm.sh/hook-weight" "-1" "helm.sh/hook-delete-policy" "before-hook-creation,hook-succeeded") (.annotations | default dict) | toJson }}
automountServiceAccountToken: false
---
{{- end }}{{ end }}
# The migration checks the new configuration file first, while the release's own is still the old one.
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "sluice.metadata" (list . "migrate") | nindent 2 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-weight: '-1'
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
data:
  sluice.yaml: {{ toYaml .Values.config | quote }}
---
{{- $volumes := list (dict "name" "config" "configMap" (dict "name" (printf "%s-migrate" (include "sluice.name" .)))) }}
{{- $mounts := list (dict "name" "config" "mountPath" "/etc/sluice" "readOnly" true) }}
apiVersion: batch/v1
kind: Job
metadata:
  {{- include "sluice.metadata" (list . "migrate") | nindent 2 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
    # So that Helm itself prints a refusal.
    helm.sh/hook-output-log-policy: hook-failed
spec:
  backoffLimit: 3
  # The migration needs Sluice to be stopped, which trying again will not bring about.
  podFailurePolicy:
    rules: [{ action: FailJob, onExitCodes: { containerName: sluice, operator: In, values: [3] } }]
  template:
    metadata:
      {{- include "sluice.podMetadata" (dict "root" . "component" "migrate" "annotations" dict) | nindent 6 }}
    spec:
      {{- include "sluice.pod" (dict "root" . "account" $account "volumes" $volumes) | nindent 6 }}
      restartPolicy: Never
      containers:
        - {{- include "sluice.container" (dict "root" . "args" (list "migrate") "env" (dict "SLUICE_CONFIG" "/etc/sluice/sluice.yaml" "SLUICE_STOP_COMMAND" $stop) "resources" .Values.gateway.resources "mounts" $mounts) | nindent 10 }}
