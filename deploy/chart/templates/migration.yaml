apiVersion: batch/v1
kind: Job
metadata:
  {{- include "sluice.metadata" (list . "migrate") | nindent 2 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade
    helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded
spec:
  backoffLimit: 3
  template:
    metadata:
      labels:
        {{- include "sluice.componentSelector" (list . "migrate") | nindent 8 }}
    spec:
      {{- include "sluice.pod" . | nindent 6 }}
      restartPolicy: Never
      containers:
        - {{- include "sluice.container" . | nindent 10 }}
          args: [migrate]
          resources: {{ toJson .Values.gateway.resources }}
      {{- if .Values.caSecret }}
          env: [{ name: NODE_EXTRA_CA_CERTS, value: /etc/sluice-ca/ca.crt }]
          volumeMounts: [{ name: ca, mountPath: /etc/sluice-ca, readOnly: true }]
      volumes: [{ name: ca, secret: { secretName: {{ .Values.caSecret | quote }} } }]
      {{- end }}
