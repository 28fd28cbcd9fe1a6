apiVersion: v2
name: sluice
description: A queue between your programs and OpenRouter, with hard budgets
type: application
version: 0.3.0
appVersion: 0.3.0
kubeVersion: '>=1.30.0-0'
