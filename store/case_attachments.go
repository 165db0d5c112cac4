package store

import (
	"context"
	"time"
)

// Attachment describes a file kept with a case. Its JSON is what programs are shown.
type Attachment struct {
	ID      int64     `json:"id"`
	CaseID  int64     `json:"case_id"`
	Name    string    `json:"name"`
	Size    int64     `json:"size"`
	SHA256  string    `json:"sha256"`
	By      string    `json:"by"`
	AddedAt time.Time `json:"added_at"`
}

const attachmentColumns = `id, case_id, name, size, sha256, added_by, added_at`

func (a *Attachment) fields() []any {
	return []any{&a.ID, &a.CaseID, &a.Name, &a.Size, &a.SHA256, &a.By, moment{&a.AddedAt}}
}

// AddAttachment keeps a file and sets its ID.
func (s *Store) AddAttachment(ctx context.Context, a *Attachment, content []byte) error {
	content = append([]byte{}, content...)
	_, err := s.insertRow(ctx, "case_attachments", attachmentColumns+`, content`, append(a.fields(), &content))
	return err
}

// Attachments lists a case's files, oldest first.
func (s *Store) Attachments(ctx context.Context, caseID int64) ([]Attachment, error) {
	return list[Attachment](ctx, s, `SELECT `+attachmentColumns+` FROM case_attachments WHERE case_id = $1 ORDER BY id`, caseID)
}

// AttachmentContent returns the bytes of one of a case's files.
func (s *Store) AttachmentContent(ctx context.Context, caseID, id int64) ([]byte, error) {
	return value[[]byte](ctx, s, `SELECT content FROM case_attachments WHERE case_id = $1 AND id = $2`, caseID, id)
}
