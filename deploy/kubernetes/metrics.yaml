# How Prometheus finds every pod. The Service named hooklane leads to one API pod at random, and to no worker.
apiVersion: v1
kind: Service
metadata:
  name: hooklane-metrics
  labels: { app.kubernetes.io/name: hooklane }
spec:
  clusterIP: None
  # A pod that is not ready is the one that most needs watching.
  publishNotReadyAddresses: true
  selector: { app.kubernetes.io/name: hooklane }
  ports:
    - { name: http, port: 7420, targetPort: http }
