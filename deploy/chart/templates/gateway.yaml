{{- $gateway := .Values.gateway }}
{{- $id := list . "gateway" }}
{{- $env := dict }}
{{- if include "sluice.publicUrl" . }}{{ $_ := set $env "SLUICE_TRUSTED_PROXIES" 1 }}{{ end }}
{{- with $gateway.pools }}{{ $_ := set $env "SLUICE_GATEWAY_POOLS" (join "," .) }}{{ end }}
{{- with $gateway.concurrency }}{{ $_ := set $env "SLUICE_CONCURRENCY" . }}{{ end }}
{{ include "sluice.deployment" (dict "root" . "component" "gateway" "args" (list "gateway") "env" $env "resources" $gateway.resources "replicas" (ternary 0 $gateway.replicas $gateway.autoscaling.enabled)) }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "sluice.metadata" $id | nindent 2 }}
spec:
  ports: [{ name: http, port: 80, targetPort: http }]
  selector:
    {{- include "sluice.componentSelector" $id | nindent 4 }}
---
{{ include "sluice.disruptionBudget" $id }}
{{- if $gateway.autoscaling.enabled }}
---
{{ include "sluice.cpuAutoscaler" (merge (dict "root" . "component" "gateway") $gateway.autoscaling) }}
{{- end }}
