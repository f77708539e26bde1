language: 1
id: starter-thermometer
version: 1
name: 温度计校准（恒温槽比较法） | Calibration of thermometers by comparison in a bath
code: "?"
specification: "?"
convention: >-
  示值误差 = 被校温度计示值 −（标准温度计示值 + 其修正值）；修正值 = −示值误差。 |
  Error = indication − (reading of the reference + its correction). The correction is the error with its sign reversed.

instrument:
  id: thermometer
  name: 温度计 | Thermometer
  words: [数字温度计, 玻璃液体温度计, 双金属温度计, digital thermometer, glass thermometer]
  properties:
    display:
      name: 型式 | Type
      choices:
        digital: {name: 数字式 | Digital, words: [数字, 数显, digital]}
        glass: {name: 全浸式玻璃液体 | Liquid-in-glass for total immersion, words: [玻璃, 水银, glass]}
        dial: {name: 指针式 | Dial, words: [双金属, 压力式, 指针, bimetal, dial]}
    lower: {name: 测量下限 | Lower limit, is: lower limit, unit: ℃, possible: ≥ -273.15 ℃}
    upper: {name: 测量上限 | Upper limit, is: upper limit, unit: ℃}
    division: {name: 分度值或分辨力 | Division or resolution, is: division, unit: ℃, positive: true}

conditions:
  temperature_c: {name: 温度 | Temperature, unit: ℃, usual: 5 ℃ ~ 40 ℃, limit: "?"}
  humidity_pct: {name: 相对湿度 | Relative humidity, unit: "%", possible: 0 ~ 100 %, limit: "?"}

kinds:
  reference-thermometer: {name: 标准温度计 | Reference thermometer, unit: ℃}
  bath: {name: 恒温槽 | Bath, unit: ℃, mpe: true}

standards:
  reference: {kind: reference-thermometer}
  # No formula reads the bath, so that a record may use several baths to cover its range.
  bath: {kind: bath, mpe: "?"}

tables:
  limits:
    name: 参考允差（两部分相加；温度由低到高，无上限填 ∞） | Reference MPEs (the sum of two parts; by rising temperature; ∞ for no upper end)
    columns:
      up_to: {unit: ℃, name: 温度上限 | Up to}
      fixed: {unit: ℃, name: 固定部分（没有填 0） | Fixed part (0 if none)}
      divisions: {unit: 1, name: 分度值的倍数（没有填 0） | Divisions (0 if none)}
    rows: "?"
  test_points:
    name: 校准点（只取测量范围以内的） | Test points (those within the range are used)
    columns:
      temperature: {unit: ℃, name: 温度 | Temperature}
    rows: "?"

figures:
  reading_step:
    name: 非数字式温度计估读到分度值的比例 | Fraction of a division that is read on a scale
    unit: 1
    value: 0.1
    assumed: 假定估读到分度值的 1/10。 | A scale is taken to be read to a tenth of a division.
  reference_drift:
    name: 标准温度计的周期稳定性 | Drift of the reference between calibrations
    unit: ℃
    value: 0.01
    assumed: 假定两次校准之间的变化不超过 ±0.01 ℃，且与历年证书相符。 | It is taken to change by no more than ±0.01 ℃, and its past certificates to bear that out.
  reference_reading:
    name: 标准温度计的读数和内插误差 | Reading and interpolation of the reference
    unit: ℃
    value: 0.005
    assumed: 假定分辨力、电测仪器和修正值线性内插的影响合计不超过 ±0.005 ℃。 | Its resolution, its readout and the linear interpolation are taken to be within ±0.005 ℃ together.
  uniformity:
    name: 恒温槽工作区的最大温差（100 ℃ 及以下） | Largest difference in the bath's working space (up to 100 ℃)
    unit: ℃
    value: 0.01
    assumed: 假定与恒温槽的测试报告相符；两支温度计所在处的温差按不超过此值计。 | It is taken to agree with the bath's test report. The places of the two thermometers are taken to differ by no more.
  uniformity_hot:
    name: 恒温槽工作区的最大温差（100 ℃ 以上） | Largest difference in the bath's working space (above 100 ℃)
    unit: ℃
    value: 0.02
    assumed: 假定与油槽的测试报告相符；两支温度计所在处的温差按不超过此值计。 | It is taken to agree with the oil bath's test report. The places of the two thermometers are taken to differ by no more.
  fluctuation:
    name: 恒温槽的温度波动（10 min 内的峰峰值） | Fluctuation of the bath (peak to peak in 10 min)
    unit: ℃
    value: 0.02
    assumed: 假定与所用恒温槽中最差者的测试报告相符；取此值的一半为半宽。重复性按逐对读数之差计算，两支温度计共同的波动不再计入。 | It is taken to agree with the test report of the worst bath. Half of this is the half-width. Repeatability is that of the differences within pairs of readings, so it leaves out the fluctuation that both follow.

let:
  planned: FILTER(test_points.temperature, ABS(2 * test_points.temperature - lower - upper) <= upper - lower)

items:
  - name: 外观 | Appearance
    readings:
      appearance: {judged: true}
    results:
      appearance: {name: 外观 | Appearance, fails: appearance = "fail"}

series:
  temperature:
    name: 示值误差 | Error of indication
    unit: ℃
    range: lower ~ upper
    points: planned
    min_points: "?"
    standards: [bath]
    plausible: 2 ℃ + 3 * division
    readings:
      indications: {name: 被校温度计示值 | Indication, unit: ℃, count: 4+, indication: true, scatter: 0.2 ℃ + 2 * division}
      references: {name: 标准温度计示值 | Reference, unit: ℃, count: 4+, indication: true, scatter: 0.2 ℃}
    let:
      t: AVERAGE(indications)
      ts: AVERAGE(references)
      # The bath may settle just beyond the last certified point, so the correction is that of the point.
      c: INTERPOLATE(nominal, reference.nominal, reference.correction)
    results:
      actual: {name: 实际温度 | Actual temperature, unit: ℃, value: ts + c, round: "IF(division < 1 ℃, 0.001 ℃, 0.01 ℃)"}
      indicated: {like: actual, name: 平均示值 | Mean indication, value: t}
      error:
        name: 示值误差 | Error
        unit: ℃
        model: t - (ts + c + δd + δu + δf)
        limit: ± BAND(nominal, limits.up_to, limits.fixed + limits.divisions * division)
        round_U: SIGNIFICANTUP(U, 2)
        budget:
          - input: t
            source: 测量重复性（逐对读数之差） | Repeatability of the paired differences
            larger: true
            normal: STDEV(indications - references)
            divisor: SQRT(COUNT(indications))
            dof: COUNT(indications) - 1
          - input: t
            source: 被校温度计的分辨力或估读 | Resolution or reading of the thermometer
            larger: true
            rectangular: IF(display = "digital", division, reading_step * division) / 2
          - {input: ts, source: 标准温度计的读数和内插 | Reading and interpolation of the reference, rectangular: reference_reading}
          - input: c
            source: 标准温度计的修正值 | Correction of the reference
            normal: BRACKETMAX(nominal, reference.nominal, reference.U)
            divisor: reference.k
          - {input: δd, source: 标准温度计的周期稳定性 | Drift of the reference, rectangular: reference_drift}
          - input: δu
            source: 恒温槽的均匀性 | Uniformity of the bath
            rectangular: IF(nominal > 100 ℃, uniformity_hot, uniformity)
          - {input: δf, source: 恒温槽的波动性 | Stability of the bath, rectangular: fluctuation / 2}

# A series' `ends` would not count 0 ℃, which is a point like any other here.
overall:
  - name: 校准范围 | Range that was calibrated
    results:
      lowest:
        name: 最低点 | Lowest point
        unit: ℃
        value: MIN(temperature.nominal)
        limit: ≤ MIN(planned)
        limit_when: COUNT(planned) > 0
        warning: 没有校准到本方法在测量范围内的最低校准点。 | The lowest of the procedure's points within the range was not reached.
        deviation: true
      highest:
        like: lowest
        name: 最高点 | Highest point
        value: MAX(temperature.nominal)
        limit: ≥ MAX(planned)
        warning: 没有校准到本方法在测量范围内的最高校准点。 | The highest of the procedure's points within the range was not reached.

page:
  - items:
      - {name: 外观 | Appearance, results: [appearance]}
      - {name: 校准范围 | Range that was calibrated, text: "{lowest}～{highest} | {lowest} to {highest}"}
  - points: temperature
    number: 3
    columns: {nominal: 校准点 | Point, actual: , indicated: , error: , U: , error_limit: 参考允差 | Reference MPE}

examples:
  - name: −20 ℃，修正值由内插得到 | −20 ℃, with an interpolated correction
    record:
      instrument: {display: digital, lower: -30, upper: 200, division: 0.1}
      laboratory: {reference_drift: 0.01, reference_reading: 0.005, uniformity: 0.01, fluctuation: 0.02}
      standards:
        reference:
          k: 2
          values:
            - {nominal: -40, correction: 0.062, U: 0.04}
            - {nominal: 0, correction: 0.018, U: 0.02}
      points:
        - series: temperature
          nominal: -20
          indications: [-20.2, -20.3, -20.2, -20.2]
          references: [-20.03, -20.02, -20.03, -20.04]
    expect:
      points.0.actual: -19.990
      points.0.error: -0.235
      points.0.uc: 0.03663
      points.0.U: 0.074
