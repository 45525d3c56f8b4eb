// The sources set this case's step, so a resumed run must also recall their rate.
export const TUBE =
  "run brio-wu --cells 40 --set define.r=50 --schedule element-64 --set output.checkpoint_every=0.05 --set output.snapshot_every=0.1";
