/** Says which suites were skipped and why. With SLUICE_FAIL_ON_SKIP set, a skip fails the run. */
export default class SummaryReporter {
  onRunComplete(_contexts, { testResults, numPassedTests, numFailedTests, numRuntimeErrorTestSuites }) {
    const skipped = testResults
      .flatMap((file) => file.testResults)
      .filter(({ status }) => !['passed', 'failed'].includes(status));
    const reasons = Map.groupBy(skipped, ({ fullName }) => /\[skipped: (.*?)\]/.exec(fullName)?.[1] ?? 'not selected');
    for (const [reason, tests] of reasons) console.log(`Skipped ${tests.length} tests: ${reason}.`);
    if (skipped.length > 0 && process.env.SLUICE_FAIL_ON_SKIP) this.error = new Error('No test may be skipped here.');
    console.log(`${numPassedTests} passed, ${numFailedTests + numRuntimeErrorTestSuites} failed`);
  }

  getLastError() {
    return this.error;
  }
}
