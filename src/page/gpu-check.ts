import { checkDevice } from "../doctor/agreement.ts";
import { benchmark } from "../../bench/benchmark.ts";
import { checkReport, quickSetting } from "../doctor/report.ts";
import { describeAdapter } from "../backends/webgpu/device.ts";
import { messageOf } from "../support/errors.ts";
import { button, copy, dialog, textArea } from "./dom.ts";

/** "Check this GPU": what `xpoint doctor` runs, with a report to copy. */
export async function showGpuCheck(device: GPUDevice): Promise<void> {
  const [report, copier] = [textArea("report"), button("copy-report")];
  const { name, software } = describeAdapter(device);
  copier.disabled = true;
  copier.onclick = (): void => copy(report.value, copier);
  report.value = "Comparing this GPU with the f64 CPU reference…";
  dialog("check").showModal();
  try {
    const checks = await checkDevice(device);
    report.value = "Timing the kernels…";
    report.value = checkReport(
      name,
      navigator.userAgent,
      checks,
      await benchmark(device, quickSetting(software)),
    );
  } catch (error) {
    report.value = `Adapter: ${name}\nBrowser: ${navigator.userAgent}\n\nThe check FAILED: ${messageOf(error)}`;
  }
  copier.disabled = false;
}
