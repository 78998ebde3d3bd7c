apiVersion: apps/v1
kind: Deployment
metadata:
  name: hooklane-api
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: hooklane, app.kubernetes.io/component: api }
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  template:
    metadata:
      labels: { app.kubernetes.io/name: hooklane, app.kubernetes.io/component: api }
    spec:
      # The preStop pause, up to 15 s for requests, and the rest to close.
      terminationGracePeriodSeconds: 40
      # Kubernetes would otherwise set HOOKLANE_PORT to the URL of the Service named hooklane.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: hooklane, app.kubernetes.io/component: api }
      containers:
        - name: hooklane
          image: hooklane
          env:
            - { name: HOOKLANE_ROLE, value: api }
          envFrom:
            - configMapRef: { name: hooklane-settings }
            - secretRef: { name: hooklane }
          ports:
            - { name: http, containerPort: 7420 }
          # Migrations run before it listens, and get ten minutes.
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 300
          # This one leaves PostgreSQL out: a restart does not bring a database back.
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 3
          lifecycle:
            # Goes on answering while the Service stops sending requests here.
            preStop:
              exec: { command: [sleep, '5'] }
          resources:
            requests: { cpu: 500m, memory: 512Mi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: hooklane-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: hooklane, app.kubernetes.io/component: api }
---
apiVersion: v1
kind: Service
metadata:
  name: hooklane
spec:
  selector: { app.kubernetes.io/name: hooklane, app.kubernetes.io/component: api }
  ports:
    - { name: http, port: 7420, targetPort: http }
