# Needs a Secret named hooklane, and an image that you have built: see docs/guides/production.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - api.yaml
  - worker.yaml
  - metrics.yaml
images:
  - name: hooklane
    newName: registry.example.com/hooklane
    newTag: 0.1.0
configMapGenerator:
  - name: hooklane-settings
    literals:
      - HOOKLANE_PUBLIC_URL=https://hooks.example.com
      - HOOKLANE_RETENTION=30d
