apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "sluice.metadata" (list . "config") | nindent 2 }}
data:
  sluice.yaml: {{ toYaml .Values.config | quote }}
