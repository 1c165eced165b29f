// The JSON that the patient's page reads. PatientPage/PageState.cs says what it means.

interface SensorCondition {
  site: string; condition: string; batteryPercent: number | null; memoryPercent: number | null; downloadPercent: number | null;
}
interface DayUse { date: string; useMinutes: number | null; partial: boolean; awaited: boolean }
interface TodaysTask { definition: TaskDefinition; repetitions: number | null; done: boolean }
interface CalibrationProgress { step: string; time: string; count: number; countWanted: number | null; failure: string | null }
interface PageState {
  simulated: boolean; side: Side | null; sensors: SensorCondition[]; goalMinutes: number | null; week: DayUse[];
  tasks: TodaysTask[]; running: TaskDefinition | null;
  assessment: AssessmentProgress | null; calibration: CalibrationProgress | null;
}
