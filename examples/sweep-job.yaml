# One sweep as an indexed Kubernetes Job. Put network.gml and the tarball from `npm pack` on a ReadWriteMany volume
# with the claim "sweep", apply this file, and when the Job has ended, run wherever that volume is mounted:
#
#   switchover sweep merge results --out results
#
# A pod that is evicted resumes from what it had finished.
apiVersion: batch/v1
kind: Job
metadata:
  name: switchover-sweep
spec:
  completionMode: Indexed
  completions: 16
  parallelism: 16
  # Exit status 1, a broken promise, is a finding: the other shards go on.
  backoffLimitPerIndex: 2
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: sweep
          image: node:24
          workingDir: /data
          command: [bash, -ec]
          args:
            # Kubernetes counts from 0, and shards from 1.
            - |
              npm install --global ./p4-switchover-*.tgz
              shard=$(expr "$JOB_COMPLETION_INDEX" + 1)
              exec switchover sweep network.gml --out results --doubles 1000 --shard "$shard/16" --jobs 2
          resources:
            requests: { cpu: '2', memory: 4Gi }
            limits: { memory: 4Gi }
          volumeMounts:
            - { name: data, mountPath: /data }
      volumes:
        - name: data
          persistentVolumeClaim: { claimName: sweep }
