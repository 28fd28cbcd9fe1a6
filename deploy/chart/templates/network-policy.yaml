{{- with .Values.networkPolicy }}{{ if .enabled }}
# Outgoing traffic is left open, since a policy cannot name OpenRouter or the receivers of webhooks.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "sluice.metadata" (list $ "metrics") | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "sluice.selector" $ | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - from: [{ namespaceSelector: { matchLabels: { kubernetes.io/metadata.name: {{ .monitoringNamespace | quote }} } } }]
      ports: [{ port: 8080 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "sluice.metadata" (list $ "gateway") | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "sluice.componentSelector" (list $ "gateway") | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - from: {{ toJson .gatewayFrom }}
      ports: [{ port: 8080 }]
{{- end }}{{ end }}
