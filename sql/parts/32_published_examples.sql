-- Examples whose data is published. Each fills the input tables of the current schema.

-- Evi Ferawaty, "Optimasi penjadwalan mata kuliah pada perguruan tinggi dengan menggunakan algoritma
-- genetika", Universitas Indonesia, 2010, appendices 3 and 6. Lecturers are replaced by codes.
-- As in the thesis, a cohort counts as one student and every class fits every slot.
CREATE FUNCTION _gasched_example_course() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO slots (slot_id, day, starts, ends) VALUES
        (1, 'Mon', '08:00', '09:50'), (2, 'Mon', '10:00', '12:30'), (3, 'Mon', '13:30', '16:00'),
        (4, 'Mon', '16:00', '17:50'), (5, 'Tue', '08:00', '09:50'), (6, 'Tue', '10:00', '12:30'),
        (7, 'Tue', '13:30', '16:00'), (8, 'Tue', '16:00', '17:50'), (9, 'Wed', '08:00', '09:50'),
        (10, 'Wed', '10:00', '12:30'), (11, 'Wed', '13:30', '16:00'), (12, 'Wed', '16:00', '17:50'),
        (13, 'Thu', '08:00', '09:50'), (14, 'Thu', '10:00', '12:30'), (15, 'Thu', '13:30', '16:00'),
        (16, 'Thu', '16:00', '17:50'), (17, 'Fri', '07:30', '09:20'), (18, 'Fri', '09:30', '11:20'),
        (19, 'Fri', '13:30', '16:00');

    INSERT INTO rooms (room_id, capacity) VALUES
        ('K.108', 40), ('K.209', 50), ('K.211', 50), ('K.206', 80), ('K.207', 80), ('GK.306', 100),
        ('GK.301', 100);

    WITH classes (class, name, credits, size, cohorts, lecturer) AS (
        VALUES
            (1, 'Calculus A', 4, 55, '{1A}', 'L22'),
            (2, 'Calculus B', 4, 55, '{1B}', 'L22'),
            (3, 'Calculus A (2nd meeting)', 4, 55, '{1A}', 'L22'),
            (4, 'Calculus B (2nd meeting)', 4, 55, '{1B}', 'L22'),
            (5, 'Statistics and Probability A', 3, 55, '{1A}', 'L04'),
            (6, 'Statistics and Probability B', 3, 55, '{1B}', 'L04'),
            (7, 'Introduction to Industrial Engineering A', 2, 55, '{1A}', 'L15'),
            (8, 'Introduction to Industrial Engineering B', 2, 55, '{1B}', 'L15'),
            (9, 'Physics 2 A (waves)', 4, 55, '{2A}', 'L19'),
            (10, 'Physics 2 B (waves)', 4, 55, '{2B}', 'L19'),
            (11, 'Physics 2 A (optics)', 4, 55, '{2A}', 'L18'),
            (12, 'Physics 2 B (optics)', 4, 55, '{2B}', 'L18'),
            (13, 'Basic Chemistry A', 2, 55, '{2A}', 'L20'),
            (14, 'Basic Chemistry B', 2, 55, '{2B}', 'L20'),
            (15, 'Cost Accounting A', 2, 55, '{2A}', 'L04'),
            (16, 'Cost Accounting B', 2, 55, '{2B}', 'L04'),
            (17, 'Industrial Facilities A', 2, 55, '{2A}', 'L11'),
            (18, 'Industrial Facilities B', 2, 55, '{2B}', 'L11'),
            (19, 'Industrial Psychology A', 2, 55, '{2A}', 'L14'),
            (20, 'Industrial Psychology B', 2, 55, '{2B}', 'L14'),
            (21, 'Engineering Economics A', 2, 55, '{2A}', 'L13'),
            (22, 'Engineering Economics B', 2, 55, '{2B}', 'L13'),
            (23, 'Linear Programming A', 3, 55, '{2A}', 'L01'),
            (24, 'Linear Programming B', 3, 55, '{2B}', 'L08'),
            (25, 'Engineering Mechanics A', 2, 55, '{2A}', 'L21'),
            (26, 'Engineering Mechanics B', 2, 55, '{2B}', 'L21'),
            (27, 'Human Factors A', 3, 55, '{3A}', 'L05'),
            (28, 'Human Factors B', 3, 55, '{3B}', 'L05'),
            (29, 'Production Planning and Control A', 3, 55, '{3A}', 'L16'),
            (30, 'Production Planning and Control B', 3, 55, '{3B}', 'L16'),
            (31, 'Systems Modelling A', 3, 55, '{3A}', 'L03'),
            (32, 'Systems Modelling B', 3, 55, '{3B}', 'L03'),
            (33, 'Industrial Marketing A', 3, 55, '{3A}', 'L07'),
            (34, 'Industrial Marketing B', 3, 55, '{3B}', 'L07'),
            (35, 'Information Systems A', 3, 55, '{3A}', 'L13'),
            (36, 'Information Systems B', 3, 55, '{3B}', 'L13'),
            (37, 'Total Quality Management', 3, 40, '{3A,3B}', 'L15'),
            (38, 'Multivariate Analysis', 3, 40, '{3A,3B}', 'L10'),
            (39, 'Knowledge Management', 3, 40, '{3A,3B}', 'L03'),
            (40, 'Corporate Finance', 3, 40, '{3A,3B}', 'L11'),
            (41, 'Energy Management', 3, 40, '{3A,3B}', 'L07'),
            (42, 'Process Design A', 2, 45, '{4A}', 'L09'),
            (43, 'Process Design B', 2, 45, '{4B}', 'L09'),
            (44, 'Project Management A', 3, 45, '{4A}', 'L13'),
            (45, 'Project Management B', 3, 45, '{4B}', 'L13'),
            (46, 'Special Topics', 2, 90, '{4A,4B}', 'L10'),
            (47, 'Maintenance Systems A', 3, 45, '{4A}', 'L05'),
            (48, 'Maintenance Systems B', 3, 45, '{4B}', 'L09'),
            (49, 'Management of Technology A', 3, 45, '{4A}', 'L02'),
            (50, 'Management of Technology B', 3, 45, '{4B}', 'L02'),
            (51, 'Decision Theory', 3, 40, '{4A,4B}', 'L10'),
            (52, 'Logistics and Distribution', 3, 40, '{4A,4B}', 'L01'),
            (53, 'Interpersonal Skills', 3, 25, '{4A,4B}', 'L02'),
            (54, 'Systems Thinking', 3, 40, '{4A,4B}', 'L02'),
            (55, 'Industrial Feasibility Study', 3, 40, '{4A,4B}', 'L06'),
            (56, 'Industrial Economics', 3, 40, '{4A,4B}', 'L14')
    ), listed AS (
        INSERT INTO courses (course_id, name, credits, size, lecturer_id)
        SELECT class, name, credits, size, lecturer FROM classes
    )
    INSERT INTO registrations (student_id, course_id)
    SELECT unnest(cohorts::text[]), class FROM classes;

    INSERT INTO lecturers (lecturer_id) SELECT DISTINCT lecturer_id FROM courses ORDER BY 1;
END
$$;
COMMENT ON FUNCTION _gasched_example_course() IS 'internal: the department of Ferawaty (2010)';

-- Pambudi, Lubis, Saputra, Maulidina and Wijayaningrum, "Genetic algorithm for teaching distribution
-- based on lecturers' expertise", Kinetik 4(4), 2019, doi:10.22219/kinetik.v4i4.859.
CREATE FUNCTION _gasched_example_teaching() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO courses (course_id, subject_id, name, credits)
    SELECT subject || '-' || class, subject, name, credits
    FROM (VALUES
        ('S01', 'Web Programming', 4, 3),
        ('S02', 'System Analysis and Design', 5, 4),
        ('S03', 'Computer Networks', 4, 3),
        ('S04', 'Human-Computer Interaction', 3, 2),
        ('S05', 'Design and Analysis of Algorithms', 3, 2),
        ('S06', 'Basic Programming', 5, 4),
        ('S07', 'Advanced Programming', 5, 4),
        ('S08', 'Pattern Recognition', 3, 2),
        ('S09', 'Calculus', 4, 3),
        ('S10', 'Computer Architecture and Organization', 3, 3)
    ) AS subjects (subject, name, credits, classes), generate_series(1, classes) AS class;

    INSERT INTO expertise (lecturer_id, subject_id, level, priority) VALUES
        ('L01', 'S01', 'major', 1), ('L01', 'S05', 'major', 2), ('L01', 'S04', 'minor', 1),
        ('L02', 'S02', 'major', 1), ('L02', 'S05', 'major', 2), ('L02', 'S03', 'major', 3),
        ('L02', 'S10', 'minor', 1), ('L03', 'S03', 'major', 1), ('L03', 'S01', 'major', 2),
        ('L03', 'S07', 'minor', 1), ('L03', 'S09', 'minor', 2), ('L04', 'S02', 'major', 1),
        ('L04', 'S04', 'major', 2), ('L04', 'S08', 'minor', 1), ('L05', 'S05', 'major', 1),
        ('L05', 'S04', 'major', 2), ('L05', 'S10', 'minor', 1), ('L05', 'S02', 'minor', 2),
        ('L06', 'S08', 'major', 1), ('L06', 'S07', 'major', 2), ('L06', 'S03', 'minor', 1),
        ('L07', 'S02', 'major', 1), ('L07', 'S05', 'major', 2), ('L07', 'S09', 'major', 3),
        ('L07', 'S03', 'minor', 1), ('L08', 'S03', 'major', 1), ('L08', 'S06', 'major', 2),
        ('L08', 'S10', 'major', 3), ('L08', 'S05', 'minor', 1), ('L09', 'S02', 'major', 1),
        ('L09', 'S06', 'major', 2), ('L09', 'S03', 'minor', 1), ('L09', 'S04', 'minor', 2),
        ('L10', 'S01', 'major', 1), ('L10', 'S07', 'major', 2), ('L10', 'S03', 'major', 3),
        ('L10', 'S05', 'minor', 1);

    INSERT INTO lecturers (lecturer_id) SELECT DISTINCT lecturer_id FROM expertise ORDER BY 1;
END
$$;
COMMENT ON FUNCTION _gasched_example_teaching() IS 'internal: the lecturers of Pambudi et al. (2019)';

-- Duong Thang Long, "A genetic algorithm based method for university course timetabling problems and
-- application in Hanoi Open University", 2016, tables 3 to 6. The times and sizes are added.
CREATE FUNCTION _gasched_example_demand_sample() RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO slots (slot_id, day, starts, ends) VALUES
        ('T1', 'Mon', '08:00', '09:50'), ('T2', 'Mon', '10:00', '11:50'),
        ('T3', 'Mon', '13:00', '14:50');
    INSERT INTO rooms (room_id, capacity) VALUES ('R1', 20), ('R2', 20);
    INSERT INTO lecturers (lecturer_id) VALUES ('L1'), ('L2');
    INSERT INTO courses (course_id, lecturer_id, size) VALUES
        ('C1', 'L1', 20), ('C2', 'L2', 20), ('C3', 'L1', 20);
    INSERT INTO course_rooms (course_id, room_id) VALUES ('C1', 'R1'), ('C2', 'R2'), ('C3', 'R1');
    INSERT INTO availability (lecturer_id, slot_id, level) VALUES
        ('L1', 'T1', 'low'), ('L1', 'T2', 'high'), ('L1', 'T3', 'normal'),
        ('L2', 'T1', 'normal'), ('L2', 'T2', 'high'), ('L2', 'T3', 'no');
    INSERT INTO requests (student_id, subject_id)
    SELECT unnest(students), subject
    FROM (VALUES
        ('C1', ARRAY[2, 4, 6, 8, 10, 13, 14, 17, 18, 20]),
        ('C2', ARRAY[1, 2, 8, 9, 10, 11, 14, 17, 18, 20]),
        ('C3', ARRAY[3, 8, 12, 13, 16, 17, 18, 19, 20])
    ) AS wanted (subject, students);
END
$$;
COMMENT ON FUNCTION _gasched_example_demand_sample() IS 'internal: the small sample of Long (2016)';
