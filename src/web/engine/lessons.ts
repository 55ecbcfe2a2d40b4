import type { LessonView } from '../views.js';
import type { Workspace } from '../workspace.js';

export function lessonViews(): LessonView[] {
  return [];
}
export async function lessonWorkspace(name: string): Promise<Workspace> {
  throw new Error(name);
}
export async function checkLessonIn(workspace: Workspace): Promise<{ claim: string; holds: boolean }[]> {
  throw new Error(workspace.scenario);
}
